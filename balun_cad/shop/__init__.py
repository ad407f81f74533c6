"""What a shop works from: drawings, cut files, tables, toolpaths and printable meshes."""
