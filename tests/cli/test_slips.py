"""The catalogue's portable tests, mistyped as people do: no verdict may change in silence."""
import os
import random
import re
from collections import Counter, defaultdict

from conftest import ROOT

SLIPS = int(os.environ.get("FENCELINE_SEEDS", 1200))
ACCESS = r"\b(?:load|store|exchange|cas|fetch_\w+|lock|unlock|try_lock)\("
WRITE = r"\b(?:store|exchange|cas|fetch_\w+|lock|unlock|try_lock)\("


def documents():
    for path in sorted((ROOT / "litmus").glob("*/*.yaml")):
        yield from (text for text in path.read_text().split("\n---\n")
                    if "threads:" in text and "language:" not in text)


def code_matches(pattern, text):
    """Within the threads, and outside their comments."""
    threads = re.search(r"^threads:\n((?:[ -].*\n?)*)", text, re.M)
    return [match for match in re.compile(pattern, re.M).finditer(text, *threads.span(1))
            if not re.search(r"//|#", text[text.rfind("\n", 0, match.end() - 1):match.end()])]


def replaced(text, span, new):
    return text[:span[0]] + new + text[span[1]:]


def misspell(text, pick):
    match = pick(code_matches(ACCESS + r"([a-z]\w*)|&([a-z]\w*)|\b(r\d+)\b", text))
    span = match.span(match.lastindex)
    name = match[match.lastindex]
    at = pick(range(len(name)))
    slip = pick([name[:at] + name[at] + name[at:], name[:at] + name[at + 1:],
                 name[:at] + name[at + 1:at + 2] + name[at] + name[at + 2:], name.capitalize(),
                 name[:at] + "q" + name[at + 1:]])
    # A number, or another name of the test, makes a different test, and no tool could know.
    is_new_name = slip and not slip.isdigit() and not re.search(rf"\b{slip}\b", text)
    return replaced(text, span, slip) if is_new_name else None


def drop_bar(text, pick):
    return replaced(text, pick(code_matches(r" \|$", text)).span(), "")


def comment(text, pick):
    end = pick(code_matches(r"[;)}]$|;", text)).end()
    return replaced(text, (end, end),
                    pick(["  // the data", "  # the data"]) + ";" * (text[end:end + 1] not in "\n"))


def comment_and_drop_bar(text, pick):
    return re.sub(r"(?m)^(  -) \|$", r"\1", comment(text, pick))


def drop_line(text, pick):
    """Only where that leaves a name that is used but never set: a lost fence leaves no trace."""
    line = pick(code_matches(r"^    [^{}\n]*\n", text))
    rest = replaced(text, line.span(), "")
    given = " ".join(re.findall(r"^(?:init|vary):.*\n(?: .*\n)*", text, re.M))
    for name in re.findall(WRITE + r"(\w+)", line[0]):
        if (re.search(rf"load\({name}\b", rest)
                and not re.search(rf"{WRITE}{name}\b|&{name}\b", rest)
                and not re.search(rf"\b{name}\b", given)):
            return rest
    for name in re.findall(r"\b(r\d+) = ", line[0]):
        if re.search(rf"\b{name}\b", rest) and not re.search(rf"\b{name} = ", rest + given):
            return rest
    return None


def is_silent_change(slip, before, after):
    # A location that nothing writes may be meant to stay 0. Without a like name beside it, that is
    # only warned of where it could prove something falsely.
    if slip is drop_line and after["observation"] != "never":
        return False
    return any(before[key] != after[key] for key in ["observation", "racy"])


def verdicts(results):
    by_file = defaultdict(dict)
    for each in results:
        by_file[each["file"]][each["name"]] = each
    return by_file


def test_no_slip_changes_a_verdict_in_silence(fenceline):
    chance = random.Random(2026)
    originals = list(documents())
    for index, text in enumerate(originals):
        fenceline.write(f"right/{index}.yaml", text)
    slips = {}
    while len(slips) < SLIPS:
        index = chance.randrange(len(originals))
        slip = chance.choice([
            misspell, misspell, drop_bar, comment, comment_and_drop_bar, drop_line, drop_line])
        try:
            text = slip(originals[index], chance.choice)
        except IndexError:  # the test has no place for it
            continue
        if text:
            slips[fenceline.write(f"wrong/{len(slips)}.yaml", text)] = (f"right/{index}.yaml", slip)

    right = verdicts(fenceline.tests("check", "right", status=None))
    caught, silent = Counter(), []
    for file, results in verdicts(fenceline.tests("check", "wrong", status=None)).items():
        original, slip = slips[file]
        for name, result in results.items():
            if (result["status"] == "error" or result["warnings"] or not result["complete"]
                    or result["observation"] == "unknown"):
                caught[slip] += 1
            elif is_silent_change(slip, right[original][name], result):
                silent.append(
                    f"{slip.__name__} in {name}:\n{(fenceline.folder / file).read_text()}")
                break
    assert not silent, f"{len(silent)} silent changes:\n" + "\n".join(silent[:12])
    assert min(caught[slip] for slip in [misspell, comment_and_drop_bar, drop_line]) > 20, caught


def test_the_catalogue_itself_is_quiet(fenceline):
    assert [
        each["warnings"] for each in fenceline.tests("check", ROOT / "litmus")
        if each["warnings"]] == []
