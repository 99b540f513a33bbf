"""What is doubtful in a lesson that loads."""

from hil.files.rules.citations import falls_under
from hil.files.rules.rule_set import RuleSet, built_in_rules
from hil.files.scenario.file import ScenarioFile, Step
from hil.files.scenario.jobs import TESTS

LONGEST_PROMPT = 300  # four lines of the narrowest cab


def warnings_about(file: ScenarioFile, rules: RuleSet | None = None) -> list[str]:
    if file.lesson is None:
        return []
    rules = rules or built_in_rules(file.rules)
    examined = {each.rule for each in rules.checks.values()}
    examined |= {TESTS[name].rule for name in file.start.tests_due}
    examined |= {TESTS[step.ask].rule for step in file.step if step.ask in TESTS}
    warnings = [
        f"teaches: no check of the {rules.name} profile examines {rule}, so breaking it costs "
        "nothing. Name it as docs/checks.md does, or test it with a goal."
        for rule in file.lesson.teaches
        if not any(falls_under(each, rule) for each in examined)
    ]
    for number, step in enumerate(file.step):
        if step.has_moves and not step.say and not is_told_by_the_step_before(file.step, number):
            warnings.append(f"step {number + 1}: no prompt asks for its moves. Give it a say.")
        if len(step.say or "") > LONGEST_PROMPT:
            warnings.append(
                f"step {number + 1}: a prompt of over {LONGEST_PROMPT} characters crowds a small "
                "cab. Split it."
            )
    return warnings


def is_told_by_the_step_before(steps: list[Step], number: int) -> bool:
    """A prompt may stand alone, with its moves in a silent step that follows it by the clock."""
    if not 0 < number < len(steps):
        return False
    before, step = steps[number - 1], steps[number]
    follows = step.after_s is not None and not (step.when or step.while_ or step.say)
    return follows and bool(before.say) and not before.has_moves and not before.awaits_the_trainee
