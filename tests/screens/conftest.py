from tests.hardware.conftest import no_recorder_outlives_its_test  # noqa: F401
