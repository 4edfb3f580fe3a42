import copy
import dataclasses
import pickle

import pytest

from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand


def test_a_signal_is_still_an_ordinary_frozen_dataclass():
    command = MotorCommand(1, 2, 3, True, HIP_OFF, right=HIP_OFF, torque=0.5)
    assert type(command) is MotorCommand and command.stand is False
    assert {pickle.loads(pickle.dumps(command)), copy.deepcopy(command)} == {command}
    assert dataclasses.replace(command, torque=1.0).torque == 1.0
    with pytest.raises(dataclasses.FrozenInstanceError):
        command.enable = False
    with pytest.raises(TypeError, match="duty"):
        HipCommand(0.0, 0.0, 0.0)


def test_a_subclass_keeps_its_type():
    class Mine(HipCommand):
        pass

    assert type(Mine(1.0, 2.0, 3.0, 4.0)) is Mine and Mine(1.0, 2.0, 3.0, 4.0).duty == 4.0
