import gc

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# With every library loaded, frequent garbage collection takes a good share of the run.
gc.set_threshold(100_000, 20, 100)
