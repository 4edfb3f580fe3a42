"""Writing bags: in a simulation's own process, through a pipe, or from DDS."""

from jerboa_nodes.recording.graph_bag import SAMPLED, ComposedRecorder, GraphBag, stamp_of

__all__ = ["SAMPLED", "ComposedRecorder", "GraphBag", "stamp_of"]
