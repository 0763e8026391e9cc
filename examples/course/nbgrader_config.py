"""nbgrader's settings for a course in W++. Run its commands in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "wpp"
# What stands in the place of a solution, in the students' copy.
c.ClearSolutions.code_stub = {"wpp": "# YOUR ANSWER HERE"}
# An answer that never ends is stopped after so many seconds, and the tests after it still run.
# A test cell that is stopped earns nothing, so this is more than all its lines may take.
c.Execute.timeout = 15
c.Execute.interrupt_on_timeout = True
