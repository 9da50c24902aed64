//! Pictures in the DOT language of Graphviz.

use std::fmt::{self, Display, Write};

use super::picture::{Label, Role, Stroke, colours};
use super::{Change, Picture};

const HEADER: &str = r##"digraph plan {
  graph [ranksep=0.42, nodesep=0.3, pad=0.15];
  node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=12, height=0.32, margin="0.12,0.05"];
  edge [fontname=Helvetica, fontsize=10, color="#64748b", fontcolor="#334155", arrowsize=0.7];
"##;

impl Picture {
    /// The picture in the DOT language. `dot -Tsvg` renders it.
    pub fn dot(&self) -> String {
        fmt::from_fn(|f| self.write_dot(f)).to_string()
    }

    fn write_dot(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HEADER)?;
        for (id, node) in self.nodes.iter().enumerate() {
            let [fill, line, text] = colours(node.role);
            let style = match node.role {
                Role::Given => r#", fontsize=10, height=0, margin="0.02,0.02""#,
                Role::Step(Change::Kept) => "",
                Role::Step(Change::Added) => ", penwidth=2",
                Role::Step(Change::Dropped) => r#", style="rounded,filled,dashed""#,
                Role::Goal => ", style=filled",
            };
            write!(f, r#"  n{id} [label="{}", "#, escaped(&node.label, ""))?;
            writeln!(f, r#"fillcolor="{fill}", color="{line}", fontcolor="{text}"{style}];"#)?;
        }
        for ((from, to), arrow) in &self.arrows {
            let style = match arrow.stroke {
                Stroke::Given => r##", color="#cbd5e1""##,
                Stroke::Link => "",
                Stroke::Ordering => ", style=dotted, arrowhead=empty",
                Stroke::Dropped => r##", style=dashed, color="#dc2626", fontcolor="#b91c1c""##,
            };
            writeln!(f, r#"  n{from} -> n{to} [label="{}"{style}];"#, escaped(&arrow.label, " "))?;
        }
        f.write_str("}\n")
    }
}

/// The inside of a quoted string, in which Graphviz reads both backslash escapes and HTML entities.
fn escaped(label: &Label, indent: &str) -> impl Display {
    fmt::from_fn(move |f| {
        for (at, line) in label.0.iter().enumerate() {
            write!(f, "{}{indent}", if at == 0 { "" } else { "\\n" })?;
            for c in line.chars() {
                match c {
                    '"' | '\\' => write!(f, "\\{c}")?,
                    '&' => f.write_str("&amp;")?,
                    _ => f.write_char(c)?,
                }
            }
        }
        Ok(())
    })
}
