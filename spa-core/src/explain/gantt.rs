//! A Gantt chart is a plan as bars over time.

use std::fmt;
use std::ops::Range;

use super::mermaid::escaped;
use super::picture::Label;
use super::{Change, Difference};
use crate::collections::sort_by_key;
use crate::{Domain, Plan};

/// A plan or a repair over time, ready to be written as [SVG](Self::svg) or as [Mermaid](Self::mermaid).
///
/// Each step has a row, in the order of their starts. In a repair, added steps are marked `+`, and dropped
/// ones are marked `−` and stand below, where they were in the old schedule.
#[derive(Clone, Debug, PartialEq)]
pub struct Gantt {
    pub(super) bars: Vec<Bar>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bar {
    pub change: Change,
    pub label: Label,
    pub time: Range<f64>,
}

impl<D: Domain> Plan<D> {
    /// The plan's steps at their [times](Self::times).
    pub fn gantt(&self) -> Gantt {
        Gantt::new(
            self.actions().zip(self.times()).map(|(it, time)| (Change::Kept, it.to_string(), time)),
        )
    }
}

impl<D: Domain> Difference<D> {
    /// The new plan over time, with its added steps marked and the dropped steps below it.
    pub fn gantt(&self) -> Gantt {
        let (stage, mut old) = self.old_steps();
        let old_times: Vec<_> = match &self.old {
            Some(plan) => plan.times().collect(),
            None => {
                old.retain(|it| it.1.is_some());
                let calls: Vec<_> = old.iter().flat_map(|it| it.1.clone()).collect();
                stage.schedule(&calls, 0.0).0.into_iter().map(|it| it.start..it.end()).collect()
            }
        };
        let dropped = old.into_iter().map(|it| it.0).zip(old_times).filter(|it| it.0.new.is_none());
        let steps = self.rows.iter().filter(|row| row.new.is_some()).zip(self.plan.times());
        Gantt::new(
            steps.chain(dropped).map(|(row, time)| (row.change(), row.action.to_string(), time)),
        )
    }
}

impl Gantt {
    fn new(steps: impl Iterator<Item = (Change, String, Range<f64>)>) -> Self {
        let bars = steps.map(|(change, action, time)| {
            let (mut label, mark) = (Label::default(), ["", "− ", "+ "][change as usize]);
            label.push(&format!("{mark}{action}"));
            Bar { change, label, time }
        });
        let mut bars: Vec<_> = bars.collect();
        sort_by_key(&mut bars, |it| (it.change == Change::Dropped, it.time.start.to_bits()));
        Self { bars }
    }

    /// The chart for a `mermaid` code block in Markdown. A unit of time is drawn as a second. Added steps
    /// have Mermaid's style `active`, and dropped ones `crit`.
    pub fn mermaid(&self) -> String {
        let chart = fmt::from_fn(|f| {
            f.write_str("gantt\n  dateFormat x\n  axisFormat %s\n  todayMarker off\n")?;
            for (at, Bar { change, label, time }) in self.bars.iter().enumerate() {
                let [start, end] = [time.start, time.end].map(|it| (it * 1e3).round());
                let style = ["done", "crit", "active"][*change as usize];
                let shape = if start == end { "milestone, " } else { "" };
                // A colon ends the label, and the number keeps it from starting with a keyword.
                let label = escaped(label).to_string().replace(':', "#58;");
                writeln!(f, "  {} {label} :{shape}{style}, s{at}, {start}, {end}", at + 1)?;
            }
            Ok(())
        });
        chart.to_string()
    }
}
