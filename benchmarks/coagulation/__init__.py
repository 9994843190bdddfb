"""Does ``geomatch coagulation`` catch bugs, name their causes, and leave correct solvers alone?"""
