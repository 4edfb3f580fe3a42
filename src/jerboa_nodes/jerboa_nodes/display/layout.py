"""PlotJuggler names curves by their full topic, so its layout is rewritten for a namespace."""

from xml.etree import ElementTree


def in_namespace(layout: bytes, namespace: str) -> bytes:
    """Return a layout that was made for the root namespace, with its topics under `namespace`."""
    prefix = f"/{namespace.strip('/')}".rstrip("/")
    root = ElementTree.fromstring(layout)
    for curve in root.iter("curve"):
        for attribute in {"name", "curve_x", "curve_y"} & curve.attrib.keys():
            curve.set(attribute, prefix + curve.attrib[attribute])
    for selected in root.iter("selected_topics"):
        topics = selected.attrib["value"].split(";")
        selected.set("value", ";".join(prefix + topic for topic in topics))
    text: bytes = ElementTree.tostring(root, "utf-8")
    return text
