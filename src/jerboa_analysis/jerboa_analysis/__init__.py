"""Bags, hop tables, reports and identification. Runs without rclpy."""
