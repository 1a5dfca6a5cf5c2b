//! Warnings in the order in which a pilot should read them.

/// What a warning is about. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Concern {
    /// Something that the user gave is left out, or probably misread.
    Input,
    Collision,
    Battery,
    /// What happens on a Return or a failsafe.
    ComingHome,
    /// Those of the law, the aircraft or its app.
    Limits,
    Pictures,
}

#[derive(Default)]
pub struct Warnings(Vec<(Concern, String)>);

impl Warnings {
    pub fn add(&mut self, concern: Concern, texts: impl IntoIterator<Item = String>) {
        self.0.extend(texts.into_iter().map(|text| (concern, text)));
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn ranked(mut self) -> Vec<String> {
        self.0.sort_by_key(|(concern, _)| *concern);
        self.0.into_iter().map(|(_, text)| text).collect()
    }
}
