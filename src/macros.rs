//! The macros that users call. They hand `$crate` to the procedural macros, so that generated code
//! finds this crate whatever the dependency is named.

/// Declares a planning domain as a module.
#[macro_export]
macro_rules! domain {
    ($($module:tt)*) => {
        $crate::__private::domain! { $crate [] { $($module)* } }
    };
}

/// Builds a [`Problem`](crate::Problem), checked against its domain at compile time.
#[macro_export]
macro_rules! problem {
    ($($sections:tt)*) => {
        $crate::__private::problem! { $crate { $($sections)* } }
    };
}
