"""The ASM test for light spark-ignition vehicles."""
