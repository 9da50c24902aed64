//! Gantt charts as SVG.

use std::fmt;

use super::gantt::Bar;
use super::picture::{Role, colours};
use super::{Change, Gantt};

// In pixels. The font has a fixed width, so a label's length is known.
const MARGIN: f64 = 12.0;
const ROW: f64 = 22.0;
const LETTER: f64 = 7.3;
const AXIS: f64 = 520.0;
/// So that a step which takes no time shows.
const LEAST_BAR: f64 = 3.0;
const MOST_TICKS: f64 = 10.0;

impl Gantt {
    /// The chart as an SVG document. Added steps are green, and dropped ones red and dashed.
    pub fn svg(&self) -> String {
        fmt::from_fn(|f| self.write_svg(f)).to_string()
    }

    fn write_svg(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let longest = self.bars.iter().map(|it| it.label.0[0].chars().count()).max().unwrap_or(0);
        let left = (2.0 * MARGIN + LETTER * longest as f64).round();
        let last = self.bars.iter().map(|it| it.time.end).fold(0.0, f64::max);
        let last = if last >= 1e-6 { last } else { 1.0 };
        let x = |time: f64| left + AXIS * time / last;
        let (width, height) =
            (left + AXIS + 3.0 * MARGIN, 2.0 * MARGIN + ROW * (self.bars.len() + 1) as f64);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="12">"#
        )?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        let (top, bottom, [.., grey]) = (MARGIN + ROW, height - MARGIN, colours(Role::Given));
        for (time, text) in ticks(last) {
            let x = x(time);
            writeln!(f, r##"<path d="M{x:.1} {}V{bottom}" stroke="#e2e8f0"/>"##, top - 4.0)?;
            writeln!(
                f,
                r#"<text x="{x:.1}" y="{}" text-anchor="middle" fill="{grey}">{text}</text>"#,
                top - 9.0
            )?;
        }
        for (row, Bar { change, label, time }) in self.bars.iter().enumerate() {
            let ([fill, line, ink], y) = (colours(Role::Step(*change)), top + ROW * row as f64);
            let label = label.0[0].replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            writeln!(f, r#"<text x="{MARGIN}" y="{}" fill="{ink}">{label}</text>"#, y + 15.0)?;
            let (start, length) = (x(time.start), (x(time.end) - x(time.start)).max(LEAST_BAR));
            let dashes = if *change == Change::Dropped { r#" stroke-dasharray="4 3""# } else { "" };
            write!(
                f,
                r#"<rect x="{start:.1}" y="{}" width="{length:.1}" height="16" rx="3" fill="{fill}" stroke="{line}"{dashes}>"#,
                y + 3.0
            )?;
            writeln!(
                f,
                "<title>{label}: {} to {}</title></rect>",
                time.start as f32, time.end as f32
            )?;
        }
        f.write_str("</svg>\n")
    }
}

/// Round times from 0 to `last`, each with its text.
fn ticks(last: f64) -> impl Iterator<Item = (f64, String)> {
    let power = 10_f64.powi((last / MOST_TICKS).log10().floor() as i32);
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|it| it * power);
    let step = steps.find(|it| last / it <= MOST_TICKS).unwrap_or(10.0 * power);
    (0..=(last / step + 1e-9) as u32)
        .map(move |nth| f64::from(nth) * step)
        .map(|it| (it, (it as f32).to_string()))
}
