from tests.hardware.conftest import no_recorder_outlives_its_test  # noqa: F401
from tests.intake.rig import no_keeper_outlives_its_test  # noqa: F401
