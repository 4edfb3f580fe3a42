# From the repository root: docker build -f docker/Dockerfile --target stack -t jerboa .
FROM ros:jazzy AS stack

# Ubuntu has no cobs, mcap or rosbags, so rosdep takes them from pip.
ENV PIP_BREAK_SYSTEM_PACKAGES=1
WORKDIR /jerboa
COPY . .
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3-pip \
    && rosdep update --rosdistro jazzy \
    && rosdep install -y --from-paths src --ignore-src --rosdistro jazzy \
    && rm -rf /var/lib/apt/lists/*
RUN . /opt/ros/jazzy/setup.sh && colcon build

ENTRYPOINT ["/jerboa/docker/entrypoint.sh"]
CMD ["bash"]

FROM stack AS viewers
RUN apt-get update \
    && apt-get install -y --no-install-recommends ros-jazzy-plotjuggler-ros ros-jazzy-rviz2 \
    && rm -rf /var/lib/apt/lists/*
