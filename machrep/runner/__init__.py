"""Running the notebooks: the command line, parameter input, papermill and the result folder."""
