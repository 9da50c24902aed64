//! The errands of a plan, each with the steps that could do it: at another tree, with the other
//! hand, or by another lorry.

use super::Freedom;
use super::roads::Roads;
use crate::meter::{Meter, each, filled};
use crate::search::objective::sorted;
use crate::task::{FactId, TaskOp, Translation, bits};

pub(super) struct Errands {
    /// Each is done once, in any order.
    pub required: Vec<Errand>,
    /// Each only keeps a stock from running out, as a rest or a refuelling does, and is done when needed.
    /// It comes with the number of times that the plan does it in a row.
    pub top_ups: Vec<(Errand, usize)>,
}

#[derive(Clone)]
pub(super) struct Errand {
    /// The plan's own step.
    pub step: TaskOp,
    pub purpose: Option<Purpose>,
    /// Sorted, with `step` among them.
    pub options: Vec<TaskOp>,
    /// An errand with the same options, which may as well be done first.
    pub twin: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Purpose {
    pub fact: FactId,
    pub user: User,
}

/// What needs a fact next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum User {
    Goal,
    Move,
    Errand(usize),
}

pub(super) async fn errands(
    translation: &Translation<'_>,
    roads: &Roads<'_>,
    steps: &[TaskOp],
    freedom: Freedom,
    meter: &Meter,
) -> Errands {
    let (task, mut all) = (&translation.task, purposes(translation, steps, meter).await);
    if freedom == Freedom::OrderAndWays {
        find_options(translation, roads, &mut all, meter).await;
    }
    let is_top_up = |Purpose { fact, user }| {
        task.numeric.as_ref().is_some_and(|it| it.test(fact).is_some())
            && (user == User::Move || user != User::Goal && bits::has(&task.initial, fact))
    };
    let (mut required, mut top_ups) = (Vec::new(), Vec::<(Errand, usize)>::new());
    for errand in all {
        if !errand.purpose.is_some_and(is_top_up) {
            required.push(errand);
        } else if top_ups.iter().all(|known| known.0.options != errand.options) {
            let runs = steps.chunk_by(|a, b| a == b).filter(|run| run[0] == errand.step);
            top_ups.push((errand.clone(), runs.map(<[_]>::len).max().unwrap_or(1)));
            meter.tick(steps.len()).await;
        }
    }
    let order = sorted(required.iter().enumerate().map(|(at, it)| (it.step, at)));
    for pair in order.windows(2) {
        let [(_, later), (_, earlier)] = [pair[0], pair[1]];
        let is_alike = required[later].options == required[earlier].options;
        required[later].twin = is_alike.then_some(earlier);
    }
    Errands { required, top_ups }
}

/// Works back from each purpose to the steps of the same action that serve it, and keeps those that
/// are supplied and of use.
async fn find_options(
    translation: &Translation<'_>,
    roads: &Roads<'_>,
    errands: &mut [Errand],
    meter: &Meter,
) {
    for at in 0..errands.len() {
        let (wanted, step) = (wanted(translation, errands, at), errands[at].step);
        let mut options = vec![step];
        for fact in wanted {
            let achievers = translation.task.achievers(fact);
            let is_alike = |&it: &TaskOp| translation.action(it) == translation.action(step);
            options.extend(achievers.iter().copied().filter(is_alike));
            meter.tick(4 + 4 * achievers.len()).await;
        }
        meter.tick(10 * options.len()).await;
        errands[at].options = sorted(options);
        errands[at].options.dedup();
    }
    keep_supplied(translation, roads, errands, meter).await;
    for at in 0..errands.len() {
        let (wanted, Errand { step, options, .. }) =
            (wanted(translation, errands, at), &mut errands[at]);
        meter.tick(10 + 4 * options.len()).await;
        let adds = |op| translation.task.adds(op).iter();
        options.retain(|&op| op == *step || adds(op).any(|it| wanted.binary_search(it).is_ok()));
    }
}

/// The errands from the last to the first, so each comes after its user. A step is there for a goal if it
/// gives one, and else for the rarest fact that it supplies: a parcel in the hand, and not a free hand.
async fn purposes(translation: &Translation<'_>, steps: &[TaskOp], meter: &Meter) -> Vec<Errand> {
    let (task, mut errands) = (&translation.task, Vec::new());
    let mut users = filled(meter, task.fact_count(), None).await;
    task.goals.iter().for_each(|goal| users[goal.index()] = Some(User::Goal));
    each(meter, steps.len(), |back| {
        let step = steps[steps.len() - 1 - back];
        let mut user = User::Move;
        if !translation.is_move(step) {
            let supplied = |&fact: &FactId| Some(Purpose { fact, user: users[fact.index()]? });
            let rank = |it: &Purpose| (it.user != User::Goal, task.achievers(it.fact).len());
            let purpose = task.adds(step).iter().filter_map(supplied).min_by_key(rank);
            user = User::Errand(errands.len());
            errands.push(Errand { step, purpose, options: vec![step], twin: None });
        }
        // A comparison may take many steps to meet.
        let met = task.adds(step).iter().filter(|&&fact| !task.is_inferred(fact));
        met.for_each(|fact| users[fact.index()] = None);
        task.needs(step).iter().for_each(|fact| _ = users[fact.index()].get_or_insert(user));
        20
    })
    .await;
    errands
}

/// The facts of which an errand must give one, sorted: what each option of its user needs in place
/// of its purpose.
fn wanted(translation: &Translation<'_>, errands: &[Errand], at: usize) -> Vec<FactId> {
    let Some(Purpose { fact, user }) = errands[at].purpose else { return Vec::new() };
    let (User::Errand(user), kind @ Some(_)) = (user, translation.kind(fact)) else {
        return vec![fact];
    };
    let (task, Errand { step, options, .. }) = (&translation.task, &errands[user]);
    let stands_in = |&need: &FactId| {
        need == fact || translation.kind(need) == kind && !task.needs(*step).contains(&need)
    };
    let needs = options.iter().flat_map(|&op| task.needs(op)).copied();
    let mut wanted = sorted(needs.filter(stands_in));
    wanted.dedup();
    wanted
}

/// Leaves out each option that needs what neither the start nor an earlier errand gives. Places and
/// levels that the option itself changes may come in any order.
async fn keep_supplied(
    translation: &Translation<'_>,
    roads: &Roads<'_>,
    errands: &mut [Errand],
    meter: &Meter,
) {
    let (task, mut given) = (&translation.task, translation.task.initial.clone());
    for Errand { step, options, .. } in errands.iter_mut().rev() {
        meter.tick(10 + 8 * options.len()).await;
        options.retain(|&op| {
            let is_level = |need| {
                task.adds(op).iter().any(|&it| translation.kind(it) == translation.kind(need))
            };
            let is_supplied = |&need: &FactId| {
                bits::has(&given, need)
                    || roads.is_place(need)
                    || task.is_inferred(need)
                    || is_level(need)
            };
            op == *step || task.needs(op).iter().all(is_supplied)
        });
        let adds = options.iter().flat_map(|&op| task.adds(op));
        adds.for_each(|&fact| bits::insert(&mut given, fact));
    }
}
