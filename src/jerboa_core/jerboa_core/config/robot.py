"""Parameters of the machine: as the controller believes it to be, and as it is simulated."""

from dataclasses import KW_ONLY, dataclass, fields

from jerboa_core.config.declaration import parameter
from jerboa_core.constants import GRAVITY

_DRIFT, _SCALE = (-0.02, 0.02), (0.5, 1.5)


@dataclass(frozen=True)
class Body:
    """The spring-mass figures that the model and the plant each have their own copy of."""

    mass: float = parameter(3.3, "kg", "Mass of the robot.", (0.5, 20))
    leg_length: float = parameter(0.2, "m", "Rest length of a leg.", (0.1, 0.5))
    stiffness: float = parameter(4000.0, "N/m", "Spring rate of both legs together.", (200, 100000))
    damping: float = parameter(20.0, "N s/m", "Damping of both legs together.", (0, 400))
    toe_loss: float = parameter(
        0.08, "", "Share of the velocity lost at liftoff.", (0, 0.3), assumed=True
    )
    delay: float = parameter(
        0.002, "s", "Time from a sample to the duty that answers it.", (0, 0.03), assumed=True
    )
    leg_inertia: float = parameter(
        0.0015, "kg m^2", "Inertia of one leg and rotor about the hip.", (1e-5, 0.2), assumed=True
    )
    _: KW_ONLY
    preload: float = parameter(0.0, "N", "Push of both springs at the rest length.", (0, 1000))
    stiffening: float = parameter(
        0.0, "", "Share by which the spring rate rises over 50 mm of compression.", (-0.6, 2)
    )
    extra_forward_loss: float = parameter(
        0.0, "", "Added to the toe loss for the forward speed alone.", (-0.4, 0.3)
    )
    landing_slide: float = parameter(
        0.0,
        "rad s^2/m^2",
        "Leg angle that a landing toe's slide adds, over speed squared.",
        (0, 0.1),
    )
    torque_share: float = parameter(
        1.0, "", "Of the hips' torque, what boom, rotors and friction leave the body.", (0.4, 1.6)
    )
    counterweight: float = parameter(
        0.0,
        "",
        "Share of gravity that a counterweight on the boom cancels. `mass` then includes the "
        "counterweight's inertia at the hip.",
        (0, 0.6),
    )

    @property
    def gravity(self) -> float:
        """The acceleration of the robot's free fall, in m/s^2."""
        return GRAVITY * (1.0 - self.counterweight)

    @property
    def kept(self) -> tuple[float, float]:
        """The shares of the forward and of the upward speed that are left after liftoff."""
        return 1.0 - self.toe_loss - self.extra_forward_loss, 1.0 - self.toe_loss


@dataclass(frozen=True)
class Model(Body):
    """The robot as the estimator, the controller and the gait analysis take it to be."""

    kind: str = parameter(
        "robot",
        "",
        "Which plant is simulated. `ideal` has no toe loss, delay or leg inertia, and is modelled "
        "so; `multibody`, on MuJoCo, is modelled as `robot`.",
        choices=("robot", "ideal", "multibody"),
    )

    def as_plant(self) -> "Plant":
        """Return a plant that is just as believed, dropped from 1.35 leg lengths."""
        body = {field.name: getattr(self, field.name) for field in fields(Body)}
        return Plant(**body, drop_height=1.35 * self.leg_length)

    @property
    def slip_kind(self) -> str:
        """The SLIP plant that stands for this kind in the analysis of gaits."""
        return "ideal" if self.kind == "ideal" else "robot"

    @property
    def kept(self) -> tuple[float, float]:
        return (1.0, 1.0) if self.kind == "ideal" else super().kept

    @property
    def velocity_kept(self) -> float:
        """The share of the upward speed that is left after liftoff."""
        return self.kept[1]


@dataclass(frozen=True)
class Plant(Body):
    """The simulated robot. The controller is never told these."""

    seed: int = parameter(0, "", "Seed of the sensor noise.", (0, 2**32 - 1))
    drop_height: float = parameter(0.27, "m", "Hip height at the drop.", (0.1, 1), scaled=True)
    toe_mass: float = parameter(
        0.1, "kg", "Mass below one spring, which rings and slides.", (0.002, 3), assumed=True
    )
    leg_mismatch: float = parameter(
        0.0, "m", "How much longer the left leg is than the right.", (-0.025, 0.025), assumed=True
    )
    friction: float = parameter(1.0, "", "Friction coefficient at the toe.", (0, 5), assumed=True)
    angle_limit: float = parameter(1.1, "rad", "The legs' hard stop.", (0.2, 1.5), assumed=True)
    bus_voltage: float = parameter(16.8, "V", "Supply voltage.", (1, 60))
    thermal_resistance: float = parameter(
        0.3, "K/W", "Winding to air. As if fan-cooled, so that long runs stay cool.", (0.005, 20)
    )
    hip_counts: int = parameter(
        16384, "counts", "Hip encoder counts in a turn.", (256, 2**20), assumed=True
    )
    angle_noise: float = parameter(
        1.5e-4, "rad", "Standard deviation of a hip angle.", (0, 0.05), assumed=True
    )
    length_step: float = parameter(
        5e-5, "m", "Resolution of the leg length sensor.", (1e-6, 0.005), assumed=True
    )
    length_noise: float = parameter(
        5e-5, "m", "Standard deviation of a leg length.", (0, 0.005), assumed=True
    )
    left_length_drift: float = parameter(0.0, "m", "Added to the left reading.", _DRIFT)
    right_length_drift: float = parameter(0.0, "m", "Added to the right reading.", _DRIFT)
    left_length_scale: float = parameter(1.0, "", "Left compression, read over true.", _SCALE)
    right_length_scale: float = parameter(1.0, "", "Right compression, read over true.", _SCALE)
    supply_resistance: float = parameter(0.0, "ohm", "Of the battery and its leads.", (0, 1))
    boom_encoders: str = parameter(
        "working",
        "",
        "`missing` ones read 0; with `reversed`, the yaw counts against `boom.yaw_reversed`.",
        choices=("working", "missing", "reversed"),
    )
    leg: str = parameter(
        "sliding", "", "`multibody` only: the leg's mechanism.", choices=("sliding", "four-bar")
    )
    boom_mass: float = parameter(0.6, "kg", "`multibody` only: the boom, an even rod.", (0, 20))
    hip_friction: float = parameter(
        0.03, "N m", "Of each hip. `robot` has it only in the air with the motors off.", (0, 5)
    )
    floor_stiffness: float = parameter(
        50000.0, "N/m", "`multibody` only: under each toe.", (2000, 1000000)
    )
    floor_waves: float = parameter(0.0, "m", "`multibody` only: peak to peak.", (0, 0.05))
    floor_wavelength: float = parameter(1.5, "m", "`multibody` only: crest to crest.", (0.3, 20))
    step: float = parameter(0.00025, "s", "`multibody` only: MuJoCo's time step.", (1e-5, 5e-4))
    stand_angle: float = parameter(
        0.5, "rad", "Of each leg, as it is set down when run.start is `stand`.", (0, 0.9)
    )
    attendant: bool = parameter(
        True, "", "Hold the robot still while its motors are off, until the hand is first used."
    )
    lying_height: float = parameter(
        0.65, "", "Hip height with the body on the floor, in leg lengths.", (0.3, 0.9), assumed=True
    )
    body_friction: float = parameter(
        0.5, "", "Friction coefficient of the body on the floor.", (0, 5), assumed=True
    )
    voltage_fade: float = parameter(
        0.0, "V/s", "Fall of the supply while the motors are on. It stops at 1 V.", (0, 100)
    )
    resistance_scale: float = parameter(
        1.0, "", "The windings' true resistance, over motor.resistance.", (0.5, 2)
    )
    motor_mismatch: float = parameter(
        0.0,
        "",
        "Share of its torque constant that the right motor lacks; if negative, the left one.",
        (-0.5, 0.5),
    )
    boom_radius: float = parameter(
        0.0, "m", "True length from pivot to hip; 0 takes boom.radius.", (0, 10)
    )
    pivot_height: float = parameter(
        0.0, "m", "True height of the pivot; 0 takes boom.pivot_height.", (0, 1)
    )
    pivot_tilt: float = parameter(0.0, "rad", "Lean of the pivot's axis from upright.", (0, 0.1))
    pivot_tilt_direction: float = parameter(
        0.0, "rad", "The yaw towards which the pivot's axis leans.", (-6.3, 6.3)
    )
    boom_backlash: float = parameter(
        0.0, "rad", "Turn that each boom encoder misses when the boom turns back.", (0, 0.05)
    )
    boom_bending: float = parameter(
        0.0, "Hz", "`multibody` only: the boom's bending between its ends; 0 is rigid.", (0, 200)
    )
    boom_torsion: float = parameter(
        0.0, "Hz", "`multibody` only: the body's pitching on the boom; 0 is rigid.", (0, 200)
    )
    boom_damping: float = parameter(
        0.05, "", "`multibody` only: of bending and torsion, as a share of critical.", (0, 1)
    )
    boom_play: float = parameter(
        0.0, "rad", "`multibody` only: the body's free pitch on its mount, end to end.", (0, 0.1)
    )
    body_inertia: float = parameter(
        0.02, "kg m^2", "`multibody` only: of the body in pitch.", (1e-4, 5), assumed=True
    )


@dataclass(frozen=True)
class Motor:
    """One of the two hip motors. The defaults are the Jerboa's T-Motor U8."""

    torque_constant: float = parameter(0.0955, "N m/A", "Torque per ampere.", (0.005, 5))
    resistance: float = parameter(0.186, "ohm", "Winding resistance.", (0.002, 20))
    torque_limit: float = parameter(7.0, "N m", "Most torque from both hips together.", (0.1, 500))
    ambient_temperature: float = parameter(25.0, "degC", "Temperature of a cold motor.", (-20, 60))
    heat_capacity: float = parameter(
        150.0, "J/K", "Heat capacity of the motor.", (1, 20000), assumed=True
    )
    thermal_resistance: float = parameter(
        1.0, "K/W", "Thermal resistance from winding to air.", (0.005, 20), assumed=True
    )
    peak_torque: float = parameter(
        3.5,
        "N m",
        "One motor's torque where its iron saturates. Unless set, it follows the torque constant.",
        (0.05, 250),
        scaled=True,
    )


@dataclass(frozen=True)
class Boom:
    """The boom and its two encoders."""

    radius: float = parameter(2.5, "m", "Length from pivot to hip.", (0.5, 10), assumed=True)
    pivot_height: float = parameter(0.2, "m", "Height of the pivot.", (0, 1), assumed=True)
    counts_per_turn: int = parameter(
        16384, "counts", "Encoder counts in a turn.", (256, 2**24), assumed=True
    )
    yaw_zero: int = parameter(0, "counts", "Yaw count at distance zero.", (0, 2**24))
    pitch_zero: int = parameter(0, "counts", "Pitch count with the boom level.", (0, 2**24))
    yaw_reversed: bool = parameter(False, "", "True if the yaw count falls going forward.")
    pitch_reversed: bool = parameter(False, "", "True if the pitch count falls going up.")
    smoothing: float = parameter(0.01, "s", "Time constant of the velocities.", (0.001, 0.5))
    incremental: bool = parameter(
        False, "", "True if the counts restart with the board: the zeros then come from the legs."
    )
