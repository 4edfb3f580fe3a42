<!-- Made by docs/generate.py. Do not edit. -->
<robot name="jerboa">
  <material name="steel">
    <color rgba="0.75 0.77 0.8 1" />
  </material>
  <material name="blue">
    <color rgba="0.25 0.55 0.9 1" />
  </material>
  <material name="orange">
    <color rgba="1 0.55 0.2 1" />
  </material>
  <link name="odom">
    <visual>
      <origin xyz="0 0 0.005" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.15" length="0.01" />
      </geometry>
      <material name="steel" />
    </visual>
    <visual>
      <origin xyz="0 0 0.1" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.025" length="0.2" />
      </geometry>
      <material name="steel" />
    </visual>
  </link>
  <link name="turret">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.04" />
      </geometry>
      <material name="steel" />
    </visual>
  </link>
  <link name="boom">
    <visual>
      <origin xyz="0 -1.25 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.01" length="2.5" />
      </geometry>
      <material name="steel" />
    </visual>
  </link>
  <link name="base_link" />
  <link name="body">
    <visual>
      <origin xyz="0 0 0.025" rpy="0 0 0" />
      <geometry>
        <box size="0.2 0.06 0.07" />
      </geometry>
      <material name="blue" />
    </visual>
  </link>
  <link name="left_leg">
    <visual>
      <origin xyz="0 0 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.044" length="0.018" />
      </geometry>
      <material name="steel" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.06" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009" length="0.12" />
      </geometry>
      <material name="steel" />
    </visual>
  </link>
  <link name="left_toe">
    <visual>
      <origin xyz="0 0 0.058" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.005" length="0.1" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual>
      <origin xyz="0 0 0.008" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.008" />
      </geometry>
      <material name="orange" />
    </visual>
  </link>
  <link name="right_leg">
    <visual>
      <origin xyz="0 0 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.044" length="0.018" />
      </geometry>
      <material name="steel" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.06" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009" length="0.12" />
      </geometry>
      <material name="steel" />
    </visual>
  </link>
  <link name="right_toe">
    <visual>
      <origin xyz="0 0 0.058" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.005" length="0.1" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual>
      <origin xyz="0 0 0.008" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.008" />
      </geometry>
      <material name="orange" />
    </visual>
  </link>
  <joint name="boom_yaw" type="continuous">
    <parent link="odom" />
    <child link="turret" />
    <origin xyz="0 0 0.2" />
    <axis xyz="0 0 1" />
  </joint>
  <joint name="boom_pitch" type="revolute">
    <parent link="turret" />
    <child link="boom" />
    <origin xyz="0 0 0" />
    <axis xyz="-1 0 0" />
    <limit lower="-1.57" upper="1.57" effort="0" velocity="0" />
  </joint>
  <joint name="body_mount" type="fixed">
    <parent link="boom" />
    <child link="base_link" />
    <origin xyz="0 -2.5 0" />
  </joint>
  <joint name="body_drawn" type="fixed">
    <parent link="boom" />
    <child link="body" />
    <origin xyz="0 -2.5 0" />
  </joint>
  <joint name="left_hip" type="continuous">
    <parent link="body" />
    <child link="left_leg" />
    <origin xyz="0 0.04 0" />
    <axis xyz="0 -1 0" />
  </joint>
  <joint name="left_spring" type="prismatic">
    <parent link="left_leg" />
    <child link="left_toe" />
    <origin xyz="0 0 -0.2" />
    <axis xyz="0 0 1" />
    <limit lower="-0.1" upper="0.2" effort="0" velocity="0" />
  </joint>
  <joint name="right_hip" type="continuous">
    <parent link="body" />
    <child link="right_leg" />
    <origin xyz="0 -0.04 0" />
    <axis xyz="0 -1 0" />
  </joint>
  <joint name="right_spring" type="prismatic">
    <parent link="right_leg" />
    <child link="right_toe" />
    <origin xyz="0 0 -0.2" />
    <axis xyz="0 0 1" />
    <limit lower="-0.1" upper="0.2" effort="0" velocity="0" />
  </joint>
</robot>
