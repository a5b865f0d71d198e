"""Drive SCD Intelligent Displays from MQTT.

The public interface is the command line, the configuration file and the topics.
Every module in this package is internal.
"""

__version__ = "0.4.0"
