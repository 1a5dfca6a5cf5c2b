//! The dispatcher's progress file.

use super::record::{Record, record};
use super::version::{Versioned, to_versioned_line};
use crate::error::Result;
use crate::flight::dispatch::{Account, Order, Take};
use crate::formats::read::text;

const FORMAT_VERSION: u32 = 1;

pub fn parse(bytes: &[u8]) -> Result<Account> {
    let text = text::decode(bytes, &mut Vec::new())?;
    let file = Versioned::open_large(&text, "a dispatcher's progress", FORMAT_VERSION)?;
    file.parse().map(AccountRecord::into_model)
}

pub fn write(account: &Account) -> Result<String> {
    to_versioned_line(FORMAT_VERSION, &AccountRecord::from_model(account))
}

record! {
    struct AccountRecord for Account {
        takes: Vec<TakeRecord>,
        filmed: Vec<String>,
        orders: Vec<OrderRecord>,
    }
}

record! {
    struct TakeRecord for Take {
        target_id: String,
        description: String,
    }
}

record! {
    struct OrderRecord for Order {
        aircraft: String,
        order_id: String,
        is_open: bool,
        is_recalled: bool,
        is_settled: bool,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_opens_whole() {
        let sample = include_str!("../../../tests/samples/v1/dispatcher.json");
        let account = parse(sample.as_bytes()).unwrap();
        assert_eq!(account.remaining(), ["mast"]);
        assert!(account.order_of("uav2").unwrap().is_open);
        assert_eq!(write(&account).unwrap(), sample);
    }
}
