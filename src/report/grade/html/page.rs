//! The template of the HTML report, and the values that fill it.
//!
//! The template escapes every value. Only two are marked `safe`: the style sheet, and the diagrams,
//! whose writer escapes their labels itself.

use askama::Template;

use crate::report::grade::section::Standing;

const STYLE: &str = include_str!("report.css");

/// More warnings than this are folded away, so that the marks stay in view.
const OPEN_WARNINGS: usize = 3;

#[derive(Template)]
#[template(
    ext = "html",
    source = r##"
{%- macro text_table(table) -%}
<div class="wide"><table>
<thead><tr>{% for cell in table.header %}<th>{{ cell }}</th>{% endfor %}</tr></thead>
<tbody>
{%- for row in table.rows %}
<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>
{%- endfor %}
</tbody></table></div>
{%- endmacro -%}

{%- macro figure_of(diagram) -%}
{%- if let Some(figure) = diagram -%}
<figure>
  <div class="wide">{{ figure.svg|safe }}</div>
  <figcaption>{{ figure.caption }}.</figcaption>
</figure>
{%- else -%}
<p class="quiet">The automaton is too large to draw.</p>
{%- endif -%}
{%- endmacro -%}

<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{{ title }}</title>
<style>
{{ STYLE|safe }}</style>
</head>
<body>
<h1>{{ title }}</h1>
<p class="quiet">{{ heading }}.
{%- if let Some(layout) = layout %} Layout: {{ layout }}.{% endif %}
This report shows the reference and every student's marks.</p>
<nav><a href="#marks">Marks</a>
{%- if !mistakes.is_empty() %} · <a href="#mistakes">Largest mistakes</a>{% endif %} ·
<a href="#overview">Questions</a>
{%- if !mismatches.rows.is_empty() %} ·
<a href="#files">Files to look at ({{ mismatches.rows.len() }})</a>{% endif %}</nav>
{%- if warnings.len() > OPEN_WARNINGS %}
<details class="warning"><summary>{{ warnings.len() }} warnings</summary>
{%- for warning in warnings %}<p>{{ warning }}</p>{% endfor -%}
</details>
{%- else %}
{%- for warning in warnings %}
<p class="warning">{{ warning }}</p>
{%- endfor %}
{%- endif %}
<div class="opening"><div>
<h2 id="marks">Marks</h2>
<div class="wide tall" tabindex="0"><table>
<thead><tr><th>Student</th><th>Total</th>
  {%- for question in questions %}<th>{{ question.name }}</th>{% endfor -%}
  </tr></thead>
<tbody>
{%- for student in students %}
<tr><td>{{ student.name }}</td><th>{{ student.total }}</th>
  {%- for cell in student.cells -%}
    <td class="{{ cell.standing.css_class() }}"><a href="#{{ cell.anchor }}" title="{{ cell.standing }}">
      {{- cell.score }} <small>{{ cell.remark -}}
    </small></a></td>
  {%- endfor -%}
  </tr>
{%- endfor %}
</tbody></table></div>
</div>
{%- if !mistakes.is_empty() %}
<div><h2 id="mistakes">Largest mistakes</h2>
<ol>
{%- for mistake in mistakes %}
<li><a href="#group-{{ mistake.group }}">{{ mistake.title }}</a>
{%- for (what, words) in mistake.wrong_words %}
<div><small>{{ what }}</small> <code>{{ words }}</code></div>
{%- endfor %}
{%- if let Some(hint) = mistake.hint %}<div><small>{{ hint }}</small></div>{% endif -%}
</li>
{%- endfor %}
</ol></div>
{%- endif %}
</div>
<h2 id="overview">Questions</h2>
<div class="wide"><table>
<thead><tr><th>Question</th><th>Answers</th><th></th><th>Mean</th><th>Groups</th></tr></thead>
<tbody>
{%- for question in questions %}
<tr>
  <td><a href="#question-{{ question.number }}">{{ question.name }}</a></td>
  <td><div class="bar">
  {%- for (standing, number) in question.tally -%}
    <span class="{{ standing.css_class() }}" style="flex:{{ number }}"></span>
  {%- endfor -%}
  </div></td>
  <td>{{ question.summary }}</td>
  <td>{{ question.mean }}</td>
  <td>{{ question.groups.len() }}</td>
</tr>
{%- endfor %}
</tbody></table></div>

{%- for question in questions %}
<h2 id="question-{{ question.number }}">
  {{- question.name }} <small>{{ question.points }}</small></h2>
<details><summary>The reference</summary>
{{ figure_of(question.reference) }}
</details>

{%- for group in question.groups %}
<section id="group-{{ group.number }}" class="{{ group.css_class }}">
<h3>Group {{ group.number }} <small>{{ group.title }}</small></h3>
<dl>
{%- for (what, words) in group.wrong_words -%}
  <dt>{{ what }}</dt><dd>{{ words }}</dd>
{%- endfor -%}
</dl>
{{ figure_of(group.figure) }}
<details{% if group.is_open %} open{% endif %}><summary>Students</summary>
{{ text_table(group.members) }}
</details>
</section>
{%- endfor %}

{%- if !question.ungrouped.rows.is_empty() %}
<section id="other-{{ question.number }}">
<h3>In no group</h3>
{{ text_table(question.ungrouped) }}
</section>
{%- endif %}
{%- endfor %}

{%- if !mismatches.rows.is_empty() %}
<h2 id="files">Files to look at</h2>
{{ text_table(mismatches) }}
{%- endif %}
</body>
</html>
"##
)]
pub(super) struct Page {
    pub(super) title: String,
    pub(super) heading: String,
    pub(super) layout: Option<String>,
    pub(super) warnings: Vec<String>,
    pub(super) mistakes: Vec<Mistake>,
    pub(super) mismatches: Table,
    pub(super) questions: Vec<QuestionPart>,
    pub(super) students: Vec<StudentRow>,
}

/// One of the largest groups of wrong answers, in brief.
pub(super) struct Mistake {
    pub(super) group: usize,
    /// "q2: 14 students".
    pub(super) title: String,
    /// Each list after its heading.
    pub(super) wrong_words: Vec<(&'static str, String)>,
    pub(super) hint: Option<String>,
}

/// A question's row in the overview, and its own part of the page.
pub(super) struct QuestionPart {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) name: String,
    /// "2 points".
    pub(super) points: String,
    pub(super) tally: Vec<(Standing, usize)>,
    pub(super) summary: String,
    /// "1.25 of 2".
    pub(super) mean: String,
    pub(super) reference: Option<Figure>,
    pub(super) groups: Vec<GroupPart>,
    pub(super) ungrouped: Table,
}

pub(super) struct GroupPart {
    pub(super) number: usize,
    pub(super) css_class: &'static str,
    pub(super) title: String,
    /// Each list after its heading.
    pub(super) wrong_words: Vec<(&'static str, String)>,
    pub(super) figure: Option<Figure>,
    /// Whether the members are shown without a click.
    pub(super) is_open: bool,
    pub(super) members: Table,
}

pub(super) struct Figure {
    /// Only ever the output of [`diagram`](crate::format::svg::diagram), since it is not escaped.
    pub(super) svg: String,
    pub(super) caption: String,
}

pub(super) struct StudentRow {
    pub(super) name: String,
    /// One for each question.
    pub(super) cells: Vec<MarkCell>,
    pub(super) total: String,
}

pub(super) struct MarkCell {
    pub(super) score: String,
    pub(super) standing: Standing,
    /// What the score does not say, such as "missing" or "late".
    pub(super) remark: String,
    /// The id of the section that has the answer.
    pub(super) anchor: String,
}

/// A table of plain text.
pub(super) struct Table {
    pub(super) header: Vec<&'static str>,
    pub(super) rows: Vec<Vec<String>>,
}
