"""The URDF, GLB, OBJ and STL outputs against the references of their sources."""
