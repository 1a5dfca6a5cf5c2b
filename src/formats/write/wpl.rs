//! One sortie as `QGC WPL 110`. QGroundControl takes only tabs, and no blank line.

use crate::model::mavlink::Item;

pub fn write(home: Item, items: &[Item]) -> String {
    let row = |(index, item): (usize, &Item)| {
        let ([a, b, c, d], [latitude, longitude, altitude_m]) = (item.params, item.place);
        let (current, frame, command) = (u8::from(index == 0), item.frame, item.command);
        format!(
            "{index}\t{current}\t{frame}\t{command}\t{a}\t{b}\t{c}\t{d}\t{latitude:.8}\t{longitude:.8}\t{altitude_m}\t1\n"
        )
    };
    ["QGC WPL 110\n".into()]
        .into_iter()
        .chain([&home].into_iter().chain(items).enumerate().map(row))
        .collect()
}
