"""The kinds of file that formats are stored in: text, tables, archives, XML, JSON and HDF5."""
