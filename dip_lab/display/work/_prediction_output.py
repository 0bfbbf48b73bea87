"""A prediction as a cell's stored output, which needs neither a kernel nor a script."""

import re
from dataclasses import asdict
from html import escape
from typing import Any

from ._records import FORMAT, KEY, Prediction


def output_of(prediction: Prediction) -> dict[str, Any]:
    """The output's `data` and `metadata`. Until there is a choice, the answer opens on request."""
    record = {name: value for name, value in asdict(prediction).items() if name != "cell"}
    lines = [f"Predict: {prediction.question}"]
    lines += [f"{chr(ord('A') + at)}. {option}" for at, option in enumerate(prediction.options)]
    html = f"<p><strong>Predict.</strong> {marked_up(prediction.question)}</p>"
    if prediction.options:
        items = "".join(f"<li>{marked_up(option)}</li>" for option in prediction.options)
        html += f'<ol type="A" style="list-style-type:upper-alpha">{items}</ol>'
    if prediction.choice is None:
        html += f"<details><summary>Answer</summary>{verdict_html(prediction)}</details>"
    else:
        html += verdict_html(prediction)
        lines += _verdict(prediction)
    return {
        "data": {
            "text/html": f'<div class="dl-prediction">{html}</div>',
            "text/plain": "\n".join(lines),
        },
        "metadata": {KEY: {"format": FORMAT, "predictions": [record]}},
    }


def verdict_html(prediction: Prediction) -> str:
    first, *rest = map(marked_up, _verdict(prediction))
    return "".join(f"<p>{text}</p>" for text in [f"<strong>{first}</strong>", *rest])


def marked_up(text: str) -> str:
    """Text stays text, except that `backticks` mark code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _verdict(prediction: Prediction) -> list[str]:
    if prediction.choice is None:
        sentence = "The answer is {answer}."
    elif not prediction.is_right:
        sentence = "You predicted {choice}. The answer is {answer}."
    elif prediction.options:
        sentence = "You predicted {choice}, and that is right."
    else:
        sentence = "You predicted {choice}, and that counts as right. The answer is {answer}."
    quoted = "“{}”" if prediction.options else "{}"
    verdict = sentence.format(
        choice=quoted.format(prediction.words(prediction.choice or 0, 12)),
        answer=quoted.format(prediction.answer_in_words),
    )
    return [text for text in (verdict, prediction.temptation, prediction.why) if text]
