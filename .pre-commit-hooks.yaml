- id: simkiln-check
  name: simkiln check
  description: Finds what makes a robot's simulation explode or mislead.
  language: node
  entry: simkiln check --resolve-fragments
  # Any .xml file may be MJCF. --resolve-fragments passes over those that are not.
  files: (?i)\.(urdf|xacro|mjcf|xml)$
  # In one run, a robot is checked once however many of its files have changed.
  require_serial: true
