import pytest

from mblc_emulator.image import build

# Every setting that the default image leaves untried.
OTHER_SETTINGS = {
    "DUTY_LIMIT_PERCENT": 100,
    "HOST_UART": 2,
    "LEFT_PORT": 3,
    "RIGHT_PORT": 2,
    "RIGHT_MOTOR_SIGN": -1,
    "LEG_LINK_UM": 110000,
    "LEG_OFFSET_UM": 20000,
    "LEFT_LEG_REST_COUNT": 16380,
    "RIGHT_LEG_REST_COUNT": 5,
    "RIGHT_LEG_SIGN": -1,
    "BATTERY_INPUT": 2,
}


@pytest.fixture(scope="session")
def image(tmp_path_factory):
    """What `make firmware` gives."""
    return build(tmp_path_factory.mktemp("mblc"))


@pytest.fixture(scope="session")
def other_image(tmp_path_factory):
    return build(tmp_path_factory.mktemp("mblc"), **OTHER_SETTINGS)


@pytest.fixture(params=["image", "other_image"])
def either_image(request):
    return request.getfixturevalue(request.param)
