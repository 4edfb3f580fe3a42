"""PlotJuggler's layout, for a running graph or for one bag. It names curves by their full topic.

A layout cannot move the legends or turn off the 1:1 scale of an XY plot. So curves get short names,
a bag's get a margin on the right, and XY plots get units in which both axes have a similar range.
"""

from collections.abc import Collection
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, fromstring, indent, tostring

FILE_NAME = "plotjuggler.xml"
BUFFER_TIME = 30  # s that a live view holds

_MARGIN = 0.16  # of the time shown: the width of a legend
_COLOURS = ("#1f77b4", "#ff7f0e", "#1ac938")
_UNSEEN = "#01ffffff"  # PlotJuggler takes a wholly transparent colour as none, and picks its own
_LINK = "diagnostics/mainboard/motor_bridge: mainboard link/"
_IF_SET = "if value ~= 0 then return value end return {}"  # no point for a target that is unset


@dataclass(frozen=True)
class _Curve:
    """With `lua`, it is a series that PlotJuggler computes, and `label` is that series' name."""

    label: str
    source: str
    lua: str = ""
    unless: str = ""  # a topic that shows the same, and is preferred

    @property
    def topic(self) -> str:
        return self.source.partition("/")[0]


_XY_TAB = "Limit cycle"
_TABS: dict[str, dict[str, tuple[_Curve, ...]]] = {
    "Time traces": {
        "Leg length (m)": (
            _Curve("length", "hop_state/leg_length"),
            _Curve("left", "leg_sensors/left/length", unless="hop_state"),
        ),
        "Leg angle (rad)": (
            _Curve("angle", "hop_state/leg_angle"),
            _Curve("aim", "controller_status/touchdown_angle"),
            _Curve("left", "leg_sensors/left/angle", unless="hop_state"),
        ),
        "Momentum (kg m^2/s)": (
            _Curve("estimate", "hop_state/momentum"),
            _Curve("target", "controller_status/target_momentum"),
        ),
        "Duty": (
            _Curve("left", "leg_sensors/left/duty"),
            _Curve("right", "leg_sensors/right/duty"),
        ),
    },
    _XY_TAB: {
        "Leg: rate (dm/s) against length (mm)": (
            _Curve("length_mm", "hop_state/leg_length", "return 1000 * value"),
            _Curve("leg", "hop_state/leg_length_rate", "return 10 * value"),
        ),
        "Hip: rise (cm/s) against height (mm)": (
            _Curve("height_mm", "boom_state/height", "return 1000 * value"),
            _Curve("hip", "boom_state/vertical_speed", "return 100 * value"),
        ),
    },
    "Hop to hop": {
        "Speed (m/s)": (
            _Curve("apex", "hop_state/apex_speed"),
            _Curve("speed_goal", "controller_status/target_speed", _IF_SET),
            _Curve("boom", "boom_state/speed"),
        ),
        "Height (m)": (
            _Curve("apex_height", "hop_state/apex_height", _IF_SET),
            _Curve("height_goal", "controller_status/target_height", _IF_SET),
            _Curve("boom", "boom_state/height"),
        ),
        "Target momentum (kg m^2/s) and gain": (
            _Curve("momentum", "controller_status/target_momentum"),
            _Curve("gain", "controller_status/gain"),
        ),
    },
    "Loop health": {
        "Sensor rate (Hz)": (_Curve("rate", f"{_LINK}rate (Hz)"),),
        "Lost and bunched (%)": (
            _Curve("sensors", f"{_LINK}sensor loss (%)"),
            _Curve("commands", f"{_LINK}command loss (%)"),
            _Curve("bunched", f"{_LINK}bunched (%)"),
        ),
        "Longest delay (ms)": (_Curve("delay", f"{_LINK}longest delay (ms)"),),
        "Bus voltage (V) and winding temperature (degC)": (
            _Curve("bus", "leg_sensors/bus_voltage"),
            _Curve("winding", "leg_sensors/winding_temperature"),
        ),
    },
}
_TOPICS = ("leg_sensors", "hop_state", "controller_status", "boom_state", "diagnostics")


def live_layout(namespace: str = "") -> bytes:
    """Return the layout that streams the graph in this namespace."""
    root, selected = _layout(namespace, _TOPICS, 0.0)  # on a stream, a margin would come and go
    streamer = "ROS2 Topic Subscriber"
    plugin = SubElement(SubElement(root, "Plugins"), "plugin", ID=streamer)
    for name, value in (
        ("use_header_stamp", "true"),
        ("discard_large_arrays", "true"),
        ("max_array_size", "100"),
        ("boolean_strings_to_number", "true"),
        ("remove_suffix_from_strings", "true"),
        ("selected_topics", selected),
    ):
        SubElement(plugin, name, value=value)
    SubElement(root, "previouslyLoaded_Streamer", name=streamer)
    return _text(root)


def bag_layout(file_name: str, topics: Collection[str], duration: float) -> bytes:
    """Return the layout that opens the MCAP file beside it, which has messages on these topics."""
    sensors = (name for name in topics if name.endswith(("/leg_sensors", "/hop_state")))
    namespace = next(sensors, "").rpartition("/")[0]
    present = [name for name in _TOPICS if f"{namespace}/{name}" in topics]
    root, selected = _layout(namespace, present, _MARGIN * duration)
    files = SubElement(root, "previouslyLoaded_Datafiles")
    file = SubElement(files, "fileInfo", filename=file_name, prefix="")
    SubElement(
        SubElement(file, "plugin", ID="DataLoad MCAP"),
        "parameters",
        use_timestamp="1",
        clamp_large_arrays="1",
        max_array_size="100",
        selected_topics=selected,
    )
    return _text(root)


def in_namespace(layout: bytes, namespace: str) -> bytes:
    """Return a layout that was made for the root namespace, with its topics under `namespace`."""
    prefix = _prefix(namespace)
    root = fromstring(layout)
    for curve in root.iter("curve"):
        for attribute in {"name", "curve_x", "curve_y"} & curve.attrib.keys():
            if curve.attrib[attribute].startswith("/"):
                curve.set(attribute, prefix + curve.attrib[attribute])
    for source in root.iter("linked_source"):
        source.text = f"{prefix}{source.text}"
    for selected in root.iter("selected_topics"):
        topics = selected.attrib["value"].split(";")
        selected.set("value", ";".join(prefix + topic for topic in topics))
    return _text(root)


def _prefix(namespace: str) -> str:
    return f"/{namespace.strip('/')}".rstrip("/")


def _layout(namespace: str, topics: Collection[str], margin: float) -> tuple[Element, str]:
    """Return the plots that these topics fill, and the list of them that a plugin takes.

    `margin` is the time to leave empty after the last sample.
    """
    prefix = _prefix(namespace)
    root = Element("root")
    window = SubElement(root, "tabbed_widget", {"name": "Main Window", "parent": "main_window"})
    equations = SubElement(root, "customMathEquations")
    for tab, all_plots in _TABS.items():
        plots = {
            title: shown
            for title, curves in all_plots.items()
            if (shown := [c for c in curves if c.topic in topics and c.unless not in topics])
        }
        if not plots:
            continue
        # One splitter to a tab: PlotJuggler makes no placeholders for the curves of a nested one.
        splitter = SubElement(
            SubElement(SubElement(window, "Tab", tab_name=tab, containers="1"), "Container"),
            "DockSplitter",
            orientation="|" if tab == _XY_TAB else "-",
            count=str(len(plots)),
            sizes=";".join([f"{1 / len(plots):.3f}"] * len(plots)),
        )
        for title, curves in plots.items():
            area = SubElement(splitter, "DockArea", name=title)
            mode = "XYPlot" if tab == _XY_TAB else "TimeSeries"
            plot = SubElement(area, "plot", mode=mode, style="Lines")
            sources = [f"{prefix}/{curve.source}" for curve in curves]
            names = [
                _add_series(equations, curve.label, curve.lua, source) if curve.lua else source
                for curve, source in zip(curves, sources, strict=True)
            ]
            if tab == _XY_TAB:
                x, y = names
                SubElement(
                    plot, "curve", name=f"{y} cycle", curve_x=x, curve_y=y, color=_COLOURS[0]
                )
                continue
            for curve, name, colour in zip(curves, names, _COLOURS, strict=False):
                _add_curve(plot, name, curve.label, colour)
            if margin:  # an unseen curve that ends later widens the time axis
                copy = _add_series(equations, f"end_{len(equations)}", "return value", sources[-1])
                _add_curve(plot, copy, " ", _UNSEEN, margin)
    SubElement(window, "currentTabIndex", index="0")
    SubElement(root, "use_relative_time_offset", enabled="1")
    return root, ";".join(f"{prefix}/{topic}" for topic in topics)


def _add_series(equations: Element, name: str, lua: str, source: str) -> str:
    snippet = SubElement(equations, "snippet", name=name)
    SubElement(snippet, "function").text = lua
    SubElement(snippet, "linked_source").text = source
    return name


def _add_curve(plot: Element, name: str, label: str, colour: str, delay: float = 0.0) -> None:
    """Only a transformed curve can have a name of its own in the legend."""
    curve = SubElement(plot, "curve", name=name, color=colour)
    transform = SubElement(curve, "transform", name="Scale/Offset", alias=label)
    SubElement(transform, "options", time_offset=f"{delay:.2f}", value_offset="0", value_scale="1")


def _text(root: Element) -> bytes:
    indent(root, " ")
    text: bytes = tostring(root, "utf-8", xml_declaration=True)
    return text + b"\n"
