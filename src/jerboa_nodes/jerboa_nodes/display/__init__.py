"""What rviz shows: the URDF, its joints and frames, and the markers."""
