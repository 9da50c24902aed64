//! The traits that each type has. The compiler checks these.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Not;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;
use spa::{control, execute, explain, library, pddl};

use crate::world::town::{self, Domain as D, Place, Shop};

macro_rules! have {
    ($([$($bounds:tt)*]: $($ty:ty),+;)*) => {$(
        const _: () = {
            const fn has<T: Debug + Send + Sync + Unpin + 'static + $($bounds)*>() {}
            $(has::<$ty>();)+
        };
    )*};
}

have! {
    []: spa::Search<D>, execute::Executor<D>, library::Recall<D>;
    [Clone]: library::Recalled<D>, pddl::OldPlan<D>;
    [Clone + Default]: spa::Planner, spa::Problem<D>;
    [Clone + Default + Serialize + DeserializeOwned]: library::Library<D>;
    [Clone + Default + Serialize]: library::Library<spa::Dynamic>;
    [Clone + Display]:
        spa::Plan<D>, explain::Difference<D>, explain::Purpose<D>, library::Mapping<D>;
    [Clone + Eq]: explain::Cause<D>, explain::Need<D>;
    [Clone + Eq + Display]: explain::NoPlan<D>;
    [Clone + Eq + Hash + Display]:
        spa::ActionKind<D>, spa::CostEntry<D>, spa::DynamicAction, spa::Fact<D>, spa::Link<D>,
        spa::Literal<D>, spa::Object<D>, execute::Step<D>, town::Action, Place, Shop;
    [Copy]: control::PartialPlan<'static>, library::Case<'static, D>;
    [Copy + Display]:
        control::Condition<'static>, control::Event<'static>, control::Flaw<'static>,
        control::Reason<'static>, control::Step<'static>;

    [Clone + UnwindSafe + RefUnwindSafe]: spa::Canceller, pddl::Source;
    [Clone + Display + UnwindSafe + RefUnwindSafe]: library::Unsupported;
    [Clone + Eq + UnwindSafe + RefUnwindSafe]: explain::Picture, pddl::Written;
    [Clone + Eq + Default + UnwindSafe + RefUnwindSafe]: spa::Statistics;
    [Clone + Eq + Display + UnwindSafe + RefUnwindSafe]: execute::Status;
    [Clone + Eq + Serialize + DeserializeOwned + UnwindSafe + RefUnwindSafe]: library::SavedPlan;
    [Clone + PartialEq + StdError + UnwindSafe + RefUnwindSafe]: spa::ProblemError;
    [Clone + Eq + StdError + UnwindSafe + RefUnwindSafe]:
        spa::Error, spa::InvalidPlan, library::LoadError, library::MappingError, pddl::Error;
    [Copy + Eq + StdError + UnwindSafe + RefUnwindSafe]: execute::ReportError;
    [Copy + Eq + UnwindSafe + RefUnwindSafe]: spa::Budget;
    [Copy + Eq + Display + UnwindSafe + RefUnwindSafe]: library::Stored;
    [Copy + Eq + Hash + UnwindSafe + RefUnwindSafe]:
        spa::Dynamic, control::Direction, pddl::ErrorKind, D;
    [Copy + Eq + Hash + Default + UnwindSafe + RefUnwindSafe]: control::Fitting;
    [Copy + Eq + Hash + Display + UnwindSafe + RefUnwindSafe]:
        spa::Limit, spa::Ring, explain::Change;
    [Copy + Eq + Hash + Display + Default + UnwindSafe + RefUnwindSafe]: spa::Strategy;
    [Copy + Ord + Hash + Display + UnwindSafe + RefUnwindSafe]: execute::StepId, library::CaseId;

    [spa::Domain<Action = spa::DynamicAction>]: spa::Dynamic;
    [spa::Declared<Action = town::Action>]: D;
    [spa::Handle<Domain = D> + Into<spa::Object<D>> + PartialEq<Place> + PartialEq<Shop>]:
        Place, Shop;
    [spa::Is<Place>]: Place, Shop, &'static Place, &'static &'static Shop;
    [spa::Is<Shop> + Into<Place>]: Shop;
    [AsRef<spa::Object<D>>]: spa::Object<D>, Place;
    [Not<Output = spa::Literal<D>> + Into<spa::Literal<D>>]:
        spa::Fact<D>, &'static spa::Fact<D>, spa::Literal<D>, &'static spa::Literal<D>;
}

/// What generic code may assume of any domain and any handle.
#[allow(dead_code, reason = "it only has to compile")]
fn generic<D: spa::Domain, H: spa::Handle, I: spa::Is<H>>(_: &dyn control::Control) {
    fn marker<T: Copy + Debug + Eq + Hash + Send + Sync + 'static>() {}
    fn action<T: Clone + Debug + Display + Eq + Hash + Send + Sync + 'static>() {}
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn cloned<T: Clone + Debug + Send + Sync + 'static>() {}
    fn object<D: spa::Declared, T: AsRef<spa::Object<D>>>() {}
    marker::<D>();
    action::<D::Action>();
    shared::<(spa::Search<D>, execute::Executor<D>, library::Recall<D>)>();
    cloned::<(spa::Problem<D>, spa::Plan<D>, spa::Literal<D>, library::Library<D>)>();
    object::<H::Domain, H>();
    object::<H::Domain, I>();
}
