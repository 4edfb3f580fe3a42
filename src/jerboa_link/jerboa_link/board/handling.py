"""The faults that work the simulated robot's hand."""

from jerboa_core.plants import Hand
from jerboa_link.board.faults import Fault


def work_hand(hand: Hand, fault: Fault) -> None:
    """Do what the fault asks of the hand, if anything. Raise `BadInput` if the hand cannot."""
    match fault.name:
        case "grip" | "carry":
            hand.hold(*fault.values)
        case "set-down":
            hand.set_down()
        case "let-go":
            hand.let_go()
        case "push":
            hand.push(*fault.values)
        case "push-left" | "push-right":
            hand.push_toe(fault.name.removeprefix("push-"), *fault.values)
        case "pose":
            hand.pose(*fault.values)
