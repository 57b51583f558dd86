"""The validated scenario: units, material laws, vessel and schedule."""
