"""The live side: buttons, worksheet functions, the files that hold them, and `doctor`."""
