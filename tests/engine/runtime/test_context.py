from bronfeld_cli.engine.runtime.context import SolveContext


def test_a_stop_that_comes_during_a_side_question_holds_after_it():
    context = SolveContext(stop=lambda: True)
    with context.aside():
        assert context.time_left <= 0
    assert context.time_left <= 0


def test_compiling_is_told_once_whoever_starts_it():
    heard = []
    context = SolveContext(progress=heard.append)
    with context.aside() as side:
        side.say_compiling()
    assert [progress.stage for progress in heard] == ["compiling"]
    context.say_compiling()
    assert len(heard) == 1
