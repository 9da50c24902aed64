//! PDDL and plan files, to and from the tables of the planner.
