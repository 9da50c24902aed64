//! Pictures as Mermaid flowcharts.

use std::fmt::{self, Display, Write};

use super::picture::{Label, Role, Stroke, colours};
use super::{Change, Picture};

/// Each role's class, and what its style has beyond colours.
const CLASSES: [(Role, &str, &str); 5] = [
    (Role::Given, "given", ",font-size:12px"),
    (Role::Step(Change::Kept), "step", ""),
    (Role::Step(Change::Added), "added", ",stroke-width:2px"),
    (Role::Step(Change::Dropped), "dropped", ",stroke-dasharray:4 3"),
    (Role::Goal, "goal", ""),
];

impl Picture {
    /// The picture as a Mermaid flowchart, for a `mermaid` code block in Markdown.
    pub fn mermaid(&self) -> String {
        fmt::from_fn(|f| self.write_mermaid(f)).to_string()
    }

    fn write_mermaid(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("flowchart TD\n")?;
        for (role, class, style) in CLASSES {
            let [fill, line, text] = colours(role);
            writeln!(f, "  classDef {class} fill:{fill},stroke:{line},color:{text}{style}")?;
            let (open, close) = if let Role::Step(_) = role { ('(', ')') } else { ('[', ']') };
            for (id, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.role == role) {
                writeln!(f, r#"  n{id}{open}"{}"{close}:::{class}"#, escaped(&node.label))?;
            }
        }
        for ((from, to), arrow) in &self.arrows {
            let line = match arrow.stroke {
                Stroke::Given | Stroke::Link => "-->",
                Stroke::Ordering => "-.->",
                Stroke::Dropped => "-.-x",
            };
            if arrow.label.0.is_empty() {
                writeln!(f, "  n{from} {line} n{to}")?;
            } else {
                writeln!(f, r#"  n{from} {line}|"{}"| n{to}"#, escaped(&arrow.label))?;
            }
        }
        Ok(())
    }
}

/// The inside of a quoted label. Mermaid reads HTML, Markdown, icons and directives there, so every
/// character that is not known to be harmless is written as its number.
pub(super) fn escaped(label: &Label) -> impl Display {
    fmt::from_fn(move |f| {
        for (at, line) in label.0.iter().enumerate() {
            f.write_str(if at == 0 { "" } else { "<br>" })?;
            for (at, c) in line.char_indices() {
                if ["ﬂ°", "¶ß"].iter().any(|pair| line[..at + c.len_utf8()].ends_with(pair)) {
                    // Mermaid's own stand-ins for `&` and `;`. An invisible joiner parts them.
                    f.write_str("#8288;")?;
                }
                if is_harmless(&line[..at], c, &line[at + c.len_utf8()..]) {
                    f.write_char(c)?;
                } else {
                    write!(f, "#{};", u32::from(c))?;
                }
            }
        }
        Ok(())
    })
}

fn is_harmless(before: &str, c: char, after: &str) -> bool {
    match c {
        '(' | ')' | ',' | '!' | '−' => true,
        '_' | '-' => {
            before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)
        }
        ':' => after.starts_with(' '),
        '+' => !before.is_empty(),
        // The lexer takes any line with `direction TB` in it for a statement, quotes or not.
        ' ' => !before.ends_with("direction"),
        _ => c.is_alphanumeric(),
    }
}
