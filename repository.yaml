# This makes the repository a Home Assistant app repository. The app is the folder bridge/.
name: SCD Display
