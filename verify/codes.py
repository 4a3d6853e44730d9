"""Every finding code: a short title for its cause, what it means, and what to do about it."""

from typing import NamedTuple

from verify.rules.fuels import DEFAULT_CF, DEFAULT_SFC


class Code(NamedTuple):
    severities: str
    title: str
    meaning: str
    action: str


_RETURN = "Return the file for correction."
_NOTHING = "Nothing."
_LOOK = "Read the figure on the page, and confirm or mend it with `--set`."

CODES: dict[str, Code] = {
    "exceeds-required": Code(
        "error",
        "Attained above required",
        "On our unrounded figures the attained index is above the required one, whatever the file concludes.",
        "The ship needs a lower power limit or another measure.",
    ),
    "wrong-conclusion": Code(
        "error, review",
        "Conclusion contradicts the figures",
        "The file concludes that the ship does not comply, although it does.",
        _RETURN,
    ),
    "does-not-follow": Code(
        "error",
        "Value does not follow",
        "A stated value follows neither from the exact values before it nor from the printed ones.",
        _RETURN,
    ),
    "working-does-not-close": Code(
        "review",
        "Working does not close",
        "The figures put into one of the file's workings do not give the result that it prints.",
        "Look for a misprinted figure or constant in the working. If the result is right, accept the finding.",
    ),
    "basis-not-understood": Code(
        "review",
        "Table not made out",
        "A table seems to be the basis of SFC_ME or V_ref, but no series could be read from it.",
        "Check the value against the table by hand, and accept the finding.",
    ),
    "wrong-factor": Code(
        "error",
        "Wrong correction factor",
        "A correction factor does not follow from its inputs, or does not apply to this ship.",
        _RETURN,
    ),
    "missing-auxiliary-term": Code(
        "error", "Auxiliary term left out", "P_AE is 0, or the result is the main-engine term alone.", _RETURN
    ),
    "stated-twice": Code(
        "error, review",
        "Stated twice, differently",
        "Two mentions of one quantity differ by more than rounding. For names, dates, flags and choices, and where "
        "one reading is in doubt, it is `review`.",
        "Ask the submitter which value holds.",
    ),
    "input-not-used": Code(
        "error",
        "Calculation uses another input",
        "Several results fail to follow from one stated input, and all follow from one other value of it.",
        "Ask the submitter which value holds.",
    ),
    "impossible-value": Code(
        "error, review",
        "Impossible input",
        "No ship can have this input, so nothing that depends on it is checked. `review` if the reading is in doubt.",
        _RETURN,
    ),
    "imo-check-digit": Code(
        "error, review",
        "Bad IMO number",
        "The IMO number is not seven digits with a right check digit. It is `review` if the reading is in doubt.",
        "Hold the number against the ship's certificates.",
    ),
    "missing-value": Code(
        "review",
        "Needed value missing",
        "A value that the check needs was not found. This finding cannot be accepted.",
        "Supply the value with `--set`, or ask for it.",
    ),
    "uncertain-value": Code(
        "review", "Uncertain reading", "The verdict rests on a value that we may have misread.", _LOOK
    ),
    "uncertain-mismatch": Code(
        "review",
        "Mismatch on an uncertain reading",
        "A value does not follow, but it or one of its inputs may be misread.",
        _LOOK,
    ),
    "unconfirmed-mismatch": Code(
        "review",
        "Mismatch on an unconfirmed rule",
        "A value does not follow from a rule that is unconfirmed or disputed.",
        "Hold the working against the guidelines; accept the finding if the file is right.",
    ),
    "input-not-read": Code(
        "review",
        "Mismatch that an unread input may explain",
        "A value does not follow, and the file shows signs of an input that we did not find.",
        "Supply the input with `--set`. If there is none, the file is wrong.",
    ),
    "unverified-speed": Code(
        "review",
        "V_ref cannot be checked",
        "V_ref has no basis that could be read. It is taken as given and compared with V_ref,app.",
        "Read V_ref off the curve at P_ME and confirm it with `--set v_ref=`.",
    ),
    "graph-not-read": Code(
        "review",
        "Graph not read",
        "A speed-power graph was seen and could not be read with confidence.",
        "Read V_ref off the curve at P_ME and confirm it with `--set v_ref=`.",
    ),
    "unverified-value": Code(
        "review",
        "Value cannot be checked",
        "A factor or another derived value is taken as given because its inputs were not found.",
        "Supply the inputs, or confirm the value, with `--set`.",
    ),
    "beyond-table": Code(
        "review",
        "Far outside the file's table",
        "P_ME lies more than 10% outside the speed-power table or the SFC test points.",
        "Ask for a table that covers P_ME, or accept the extension.",
    ),
    "default-sfc-carbon-factor": Code(
        "review",
        "Default SFC with another C_F",
        f"Both SFC values are the defaults, {DEFAULT_SFC['me']:g} and {DEFAULT_SFC['ae']:g} g/kWh, which go with "
        f"C_F {DEFAULT_CF}, but another C_F is used.",
        "Accept the finding if both values were measured.",
    ),
    "sfc-basis-carbon-factor": Code(
        "review",
        "C_F of another fuel than the SFC's",
        "A measured SFC is corrected to the calorific value of one oil, but takes the lower C_F of a heavier one.",
        "Look up the test fuel in the NOx Technical File. If it is diesel oil, give it with `--set fuel_me=diesel`.",
    ),
    "ship-type-in-doubt": Code(
        "review",
        "Ship type in doubt",
        "The ship may belong to another type, with another required index.",
        "Hold the type against the IEE certificate. Give another with `--set ship_type=`, or accept the finding.",
    ),
    "rule-may-not-apply": Code(
        "review",
        "Rule may not apply",
        "A formula, factor or default is used for a ship or a trial that it may not fit.",
        "Ask for the grounds, and accept the finding if they hold.",
    ),
    "ambiguous-date": Code(
        "review",
        "Date leaves the phase open",
        "A date can be read in ways that give different EEDI phases.",
        "Give the date as YYYY-MM-DD with `--set`.",
    ),
    "eedi-as-eexi": Code(
        "review, note",
        "EEDI offered as the EEXI",
        "The attained EEDI stands in for the attained EEXI. It is `review` where the file holds no calculation of it.",
        "Hold the value against the verified EEDI technical file.",
    ),
    "borderline": Code(
        "review",
        "Complies only when rounded",
        "Attained is above required, but the two are equal at three significant figures.",
        "Decide by the Administration's rounding practice.",
    ),
    "may-exceed": Code(
        "review",
        "May be above required",
        "Attained is above required on figures that are in doubt.",
        "Settle the other findings first.",
    ),
    "option-mismatch": Code(
        "review",
        "What-if row does not follow",
        "A row of an options table does not follow from its own power limit. The ship's result is not affected.",
        "Tell the submitter, and accept the finding.",
    ),
    "not-computed": Code(
        "review",
        "Index cannot be computed",
        "The inputs together give no positive index. This finding cannot be accepted.",
        "Look for a misread input, and mend it with `--set`.",
    ),
    "thin-margin": Code(
        "note", "Thin margin", "The ship complies by less than 0.5%.", "Check the primary data closely."
    ),
    "limit-needed": Code(
        "note",
        "Power limit that would comply",
        "The largest overridable MCR_lim at which the ship would comply, or that there is none.",
        "Pass it on. Minimum propulsion power is not checked.",
    ),
    "minimum-power": Code(
        "note",
        "Below the minimum power line",
        "A new bulk carrier, tanker or combination carrier has less power than the first-level line.",
        "Ask for the second-level assessment.",
    ),
    "no-requirement": Code(
        "note", "No required value", "No required index applies to a ship of this type, size or date.", _NOTHING
    ),
    "method-used": Code(
        "note",
        "Reading that the file follows",
        "The rules allow several methods, or the file leaves one unsaid; this is the one that its figures follow.",
        _NOTHING,
    ),
    "unconfirmed-rule": Code(
        "note",
        "Rests on an unconfirmed rule",
        "The recomputation uses a rule that we could not confirm, and the file's figures do not contradict it.",
        _NOTHING,
    ),
    "factor-not-claimed": Code(
        "note", "Factor not claimed", "The ship could claim a factor that the file leaves at 1.", _NOTHING
    ),
    "not-stated": Code(
        "note", "Not stated", "The IMO number or the required index was not found; the check can do without.", _NOTHING
    ),
    "implausible-value": Code(
        "note",
        "Implausible particular",
        "A hull dimension or another value that the index does not need looks wrong.",
        "Tell the submitter.",
    ),
    "unreadable": Code(
        "review",
        "File cannot be read",
        "The file is missing, damaged, locked, empty or past a limit. The message names the cause.",
        "Ask for a sound copy, or give the password.",
    ),
    "not-technical-file": Code(
        "note", "Not a technical file", "The document holds no EEXI or EEDI calculation of a ship.", _NOTHING
    ),
    "page-unread": Code(
        "review",
        "Page not read",
        "A page that may matter could not be read.",
        "Look at the page; accept the finding if it changes nothing.",
    ),
    "pages-skimmed": Code("note", "Pages skimmed", "Pages that look like appendices were not read in full.", _NOTHING),
    "file-repaired": Code(
        "review",
        "Damaged file",
        "The file was damaged and had to be repaired, so content may be lost.",
        "Ask for a sound copy, or accept the finding.",
    ),
    "hidden-text": Code(
        "note",
        "Hidden text",
        "Invisible or covered text differs from what the page shows. What the page shows is judged.",
        "Ask the submitter about it.",
    ),
    "other-calculation": Code(
        "note",
        "Another calculation",
        "The document holds another calculation besides the one that it presents as its result.",
        _NOTHING,
    ),
    "appendix-differs": Code(
        "note",
        "Appendix differs",
        "An appendix of no kind that we know gives another value than the calculation uses.",
        "Check that the calculation uses the right one.",
    ),
    "document-differs": Code(
        "error, review",
        "Supporting document differs",
        "A supporting document certifies another value than the technical file uses.",
        "Return the file for correction. If we misread the document, give its figure with `--set certified_NAME=`.",
    ),
    "document-not-understood": Code(
        "review",
        "Supporting document not made out",
        "We know the document's kind, and did not find the figure that it should certify.",
        "Give its figure with `--set certified_NAME=`, or accept the finding.",
    ),
    "another-ships-document": Code(
        "review, note",
        "Another ship's document",
        "A supporting document names another ship, hull or engine. It is a note where the file says so itself.",
        "Ask for this ship's document.",
    ),
    "document-unreadable": Code(
        "review, note",
        "Supporting document unreadable",
        "A supporting document is damaged or locked. A file of a format that we do not read is a note.",
        "Ask for a sound copy, or look at it and accept the finding.",
    ),
    "document-missing": Code(
        "note",
        "Supporting document missing",
        "The submission lacks a document, so what it would certify is taken on trust.",
        "Ask for it.",
    ),
    "content-missing": Code(
        "note",
        "Contents missing",
        "An item that the guidelines ask of a technical file was not found.",
        "Look for it, and ask for it if it is not there.",
    ),
    "several-technical-files": Code(
        "review, note",
        "Several technical files",
        "The submission holds several technical files. One that is attached to the technical file is a note.",
        "Check the one that counts, and give the supporting documents with `--with`.",
    ),
}


def title_of(code: str) -> str:
    return CODES[code].title if code in CODES else code
