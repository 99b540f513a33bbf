"""Results as JUnit XML."""

import re
from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from hil.bench.conformance.findings import Result

_TAGS = {"failed": "failure", "inconclusive": "error", "not tried": "skipped"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def junit(device: str, results: Sequence[Result]) -> bytes:
    root, counts = Element("testsuites"), Counter(each.verdict for each in results)
    suite = SubElement(
        root,
        "testsuite",
        name=f"conformance.{device}",
        tests=str(len(results)),
        failures=str(counts["failed"]),
        errors=str(counts["inconclusive"]),
        skipped=str(counts["not tried"]),
    )
    for each in results:
        name = f"{each.requirement.number} {each.requirement.name}"
        case = SubElement(suite, "testcase", classname=f"conformance.{device}", name=name)
        text = _NOT_IN_XML.sub("\ufffd", str(each.finding or each.reason))
        if tag := _TAGS.get(each.verdict):
            SubElement(case, tag, message=text).text = each.requirement.text
        else:
            SubElement(case, "system-out").text = text
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
