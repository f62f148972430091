"""The finder for a set that is used once: a beam that lays the awkward pieces first, and keeps its front smooth."""
