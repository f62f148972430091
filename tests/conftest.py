from hypothesis import HealthCheck, settings

# Seeded, and without deadlines: the first example of a test pays for numba's compilation.
settings.register_profile("holey", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("holey")
