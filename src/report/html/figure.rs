//! The picture of a small test.
//!
//! Tests turn on differences of one between values of up to billions, so an axis is not to scale:
//! it spaces the values that occur evenly, in their order.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::{Value, context};

use crate::results::{Axis, Figure};
use crate::text::printable_line;
use crate::text::units::{counted, grouped};

// In the units of the template's `viewBox`, which is 420 by 320.
const RIGHT: i32 = 396;
const TOP: i32 = 18;
const BOTTOM: i32 = 276;
const DIGIT_WIDTH: i32 = 7;
const LABEL_HEIGHT: i32 = 18;

struct Scale {
    values: Vec<u32>,
    start: i32,
    end: i32,
}

impl Scale {
    fn new(figure: &Figure, dimension: usize, axis: &Axis, start: i32, end: i32) -> Self {
        let points = figure.points.iter().map(|point| point[dimension]);
        let values: BTreeSet<_> = points.chain(axis.lines.iter().copied()).collect();
        Self { values: values.into_iter().collect(), start, end }
    }

    /// A value that does not occur lies halfway between its neighbours, or at an end.
    fn at(&self, value: u32) -> i32 {
        let slot = match self.values.binary_search(&value) {
            Ok(index) => index as f64 + 0.5,
            Err(index) => index as f64,
        };
        self.start + (f64::from(self.end - self.start) * slot / self.values.len() as f64) as i32
    }

    /// As many labels as fit `room` apart, starting with that of `first`.
    fn ticks(&self, first: u32, room: i32) -> Value {
        let first = self.values.iter().filter(|&&value| value == first);
        let mut ticks: Vec<(i32, u32)> = Vec::new();
        for &value in first.chain(&self.values) {
            let at = self.at(value);
            if ticks.iter().all(|(other, _)| (other - at).abs() >= room) {
                ticks.push((at, value));
            }
        }
        ticks.into_iter().map(|(at, value)| context! { at, label => grouped(value) }).collect()
    }

    fn lines(&self, axis: &Axis) -> Value {
        let lines = counts(&axis.lines).into_iter();
        lines.map(|(value, count)| context! { at => self.at(value), count }).collect()
    }

    fn label_width(&self) -> i32 {
        self.values.last().map_or(0, |&value| grouped(value).len() as i32 * DIGIT_WIDTH)
    }
}

fn counts<T: Copy + Ord>(items: &[T]) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.iter().for_each(|&item| *counts.entry(item).or_default() += 1);
    counts
}

fn is_inside(figure: &Figure, [x, y]: [u32; 2]) -> bool {
    x >= figure.region[0] && y >= figure.region[1]
}

/// The drawing.
pub fn values(id: usize, figure: &Figure) -> Value {
    let y = Scale::new(figure, 1, &figure.y, BOTTOM, TOP);
    let left = (28 + y.label_width()).max(48);
    let x = Scale::new(figure, 0, &figure.x, left, RIGHT);
    let points = counts(&figure.points).into_iter().map(|(point, count)| {
        context! { x => x.at(point[0]), y => y.at(point[1]), count, inside => is_inside(figure, point) }
    });
    context! {
        id,
        left,
        right => RIGHT,
        top => TOP,
        bottom => BOTTOM,
        corner => context! { x => x.at(figure.region[0]), y => y.at(figure.region[1]) },
        points => Value::from_iter(points),
        x => context! {
            label => printable_line(&figure.x.label),
            ticks => x.ticks(figure.region[0], x.label_width() + 10),
            lines => x.lines(&figure.x),
        },
        y => context! {
            label => printable_line(&figure.y.label),
            ticks => y.ticks(figure.region[1], LABEL_HEIGHT),
            lines => y.lines(&figure.y),
        },
    }
}

/// What a failure needs in order to show the drawing: its id, its key, and the same in words.
pub fn reference(id: usize, figure: &Figure) -> Value {
    let inside = figure.points.iter().filter(|&&point| is_inside(figure, point)).count();
    let Figure { x, y, point_label, region_label, .. } = figure;
    let points = counted(figure.points.len(), point_label);
    let description =
        format!("{points} by {} and {}, {inside} in the {region_label}", x.label, y.label);
    let key = |axis: &Axis| (!axis.lines.is_empty()).then(|| printable_line(&axis.line_label));
    context! {
        id,
        description => printable_line(&description),
        point => printable_line(point_label),
        region => printable_line(region_label),
        x_line => key(x),
        y_line => key(y),
    }
}
