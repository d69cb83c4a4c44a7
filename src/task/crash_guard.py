# Runs the script that is named first, as the interpreter would, but exits with 70 if an exception
# ends it. The usual status for that is 1, which in the testlib protocol rejects the output.
def guard() -> object:
    import os
    import sys

    def report(kind: type, error: BaseException, trace: object) -> None:
        try:
            own = getattr(trace, "tb_next", None)
            sys.__excepthook__(kind, error.with_traceback(own), own)
            sys.stderr.flush()
        finally:
            os._exit(70)

    sys.excepthook = report
    del sys.argv[0], globals()["guard"]
    script = globals()["__file__"] = sys.argv[0]
    if sys.path[:1] == [""]:
        sys.path[0] = os.path.dirname(script)
    with open(script, "rb") as source:
        return compile(source.read(), script, "exec")


exec(guard())
