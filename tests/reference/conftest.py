from tests.intake.rig import no_keeper_outlives_its_test  # noqa: F401
