//! Converts between a stored type and the model's.

use std::collections::VecDeque;

/// The stored form of a model type.
pub trait Record: Sized {
    type Model;

    fn from_model(model: &Self::Model) -> Self;
    fn into_model(self) -> Self::Model;
}

macro_rules! stored_as_it_is {
    ($($type:ty),+) => {$(
        impl Record for $type {
            type Model = Self;

            fn from_model(model: &Self) -> Self {
                model.to_owned()
            }

            fn into_model(self) -> Self {
                self
            }
        }
    )+};
}
stored_as_it_is!(bool, u32, usize, f64, [f64; 2], [f64; 3], String, (String, [f64; 3]));

macro_rules! stored_by_element {
    ($($list:ident),+) => {$(
        impl<T: Record> Record for $list<T> {
            type Model = $list<T::Model>;

            fn from_model(model: &Self::Model) -> Self {
                model.iter().map(T::from_model).collect()
            }

            fn into_model(self) -> Self::Model {
                self.into_iter().map(T::into_model).collect()
            }
        }
    )+};
}
stored_by_element!(Vec, VecDeque);

impl<T: Record> Record for Option<T> {
    type Model = Option<T::Model>;

    fn from_model(model: &Self::Model) -> Self {
        model.as_ref().map(T::from_model)
    }

    fn into_model(self) -> Self::Model {
        self.map(T::into_model)
    }
}

impl<T: Record> Record for Box<T> {
    type Model = Box<T::Model>;

    fn from_model(model: &Self::Model) -> Self {
        Self::new(T::from_model(model))
    }

    fn into_model(self) -> Self::Model {
        Box::new((*self).into_model())
    }
}

/// Declares a stored struct or enum whose parts have the names of the model's. A field or a variant
/// that is added to the model fails to compile here, until it is decided how to store it.
macro_rules! record {
    ($(#[$meta:meta])* struct $name:ident for $model:path {
        $($(#[$field_meta:meta])* $field:ident: $type:ty),+ $(,)?
    }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        pub struct $name {
            $($(#[$field_meta])* $field: $type),+
        }

        impl $crate::formats::stored::record::Record for $name {
            type Model = $model;

            fn from_model(model: &Self::Model) -> Self {
                Self { $($field: <$type>::from_model(&model.$field)),+ }
            }

            fn into_model(self) -> Self::Model {
                Self::Model { $($field: self.$field.into_model()),+ }
            }
        }
    };
    (enum $name:ident for $model:path { $($variant:ident = $text:literal),+ $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $(#[serde(rename = $text)] $variant),+
        }

        impl $crate::formats::stored::record::Record for $name {
            type Model = $model;

            fn from_model(model: &Self::Model) -> Self {
                match model { $(Self::Model::$variant => Self::$variant),+ }
            }

            fn into_model(self) -> Self::Model {
                match self { $(Self::$variant => Self::Model::$variant),+ }
            }
        }
    };
}
pub(super) use record;
