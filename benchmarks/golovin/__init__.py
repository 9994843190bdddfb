"""Does ``geomatch golovin`` catch bugs, name their causes, and leave correct solvers alone?"""
