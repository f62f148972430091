import signal

from hypothesis import HealthCheck, settings

# Seeded, and without deadlines: the first example of a test pays for numba's compilation.
settings.register_profile("holey", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("holey")

# A background job or nohup ignores these signals, and so would the commands that tests interrupt with them.
# Unlike SIG_IGN, a handler that does nothing is not inherited.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) is signal.SIG_IGN:
        signal.signal(number, lambda *_: None)
