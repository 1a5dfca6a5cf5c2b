//! The result of anything in a node that can fail, whichever library the error comes from.

pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;
