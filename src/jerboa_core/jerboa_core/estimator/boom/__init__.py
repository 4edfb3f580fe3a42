"""What the boom's two encoders add to the legs: height, distance, and each flight as it was."""
