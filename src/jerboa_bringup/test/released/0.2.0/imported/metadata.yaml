rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 0
  duration:
    nanoseconds: 998000000
  message_count: 501
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - imported_0.mcap
  files:
  - path: imported_0.mcap
    starting_time:
      nanoseconds_since_epoch: 0
    duration:
      nanoseconds: 998000000
    message_count: 501
  custom_data:
    jerboa_closed: 'true'
    jerboa_version: 0.2.0
  ros_distro: jazzy
  topics_with_message_count:
  - topic_metadata:
      name: /leg_sensors
      type: jerboa_msgs/msg/LegSensors
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 100
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_c6b27ae05c7b6ffe6944e06d94f19b47ab27c9db5d4db35fb7797389b0b4e8b4
    message_count: 500
  - topic_metadata:
      name: /node_parameters
      type: jerboa_msgs/msg/NodeParameters
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_e5ebc878964933c70df1f746637f3d371e1854dec9baa2d0ca21fc06a1e67d32
    message_count: 1
