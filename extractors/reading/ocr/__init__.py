"""Pixels become words. Importing anything here loads numpy and OpenCV, so born-digital files never do."""
