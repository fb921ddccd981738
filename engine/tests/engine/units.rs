use lagline_engine::import::ValueUnit;
use lagline_engine::units::{Bytes, Clock, Moment, Rate, Seconds, percent};

#[test]
fn reads_what_people_type() {
    for (text, seconds) in
        [("5m", 300), ("300 s", 300), ("1h 30min", 5_400), ("1,5 h", 5_400), ("0", 0), (" 2 Days ", 172_800)]
    {
        assert_eq!(text.parse(), Ok(Seconds(seconds)), "{text}");
    }
    let rates = [
        ("1 Gbps", 125_000_000),
        ("50 MB/s", 50_000_000),
        ("50MBps", 50_000_000),
        ("100 Mb/s", 12_500_000),
        ("100mbps", 12_500_000),
        ("21.5 Mbit/s", 2_687_500),
        ("1 MiB/s", 1 << 20),
        ("2,683,036 B/s", 2_683_036),
        ("0.57 MB/s", 570_000),
        ("1 TB/day", 11_574_074),
    ];
    for (text, rate) in rates {
        assert_eq!(text.parse(), Ok(Rate(rate)), "{text}");
    }
    for (text, bytes) in
        [("1,5 TB", 1_500_000_000_000), ("4KiB", 4_096), ("1 000 gb", 1_000_000_000_000), ("1e3 B", 1_000)]
    {
        assert_eq!(text.parse(), Ok(Bytes(bytes)), "{text}");
    }
}

#[test]
fn refuses_nonsense_with_its_cause() {
    for (text, cause) in [
        ("", "empty"),
        ("soon", "number and a unit"),
        ("-5m", "negative"),
        ("300", "add a unit"),
        ("5 MB", "not a length"),
        ("0.5s", "whole seconds"),
        ("1e30 s", "100 years"),
        ("5m 3", "add a unit"),
    ] {
        assert!(text.parse::<Seconds>().unwrap_err().message.contains(cause), "{text}");
    }
    for (text, cause) in
        [("6 mb/s", "bits or bytes"), ("6 MB", "not a rate"), ("1,500 MB/s", "1500 or 1.5"), ("99 PB/s", "9 PB")]
    {
        assert!(text.parse::<Rate>().unwrap_err().message.contains(cause), "{text}");
    }
}

#[test]
fn shows_figures() {
    assert_eq!(Rate(2_683_036).in_both(), "21.5 Mbit/s (2.68 MB/s)");
    assert_eq!(Bytes(804_910_000).as_adjective(), "an 805 MB");
    assert_eq!(Bytes(999_600).to_string(), "1 MB");
    assert_eq!(Seconds(300).as_adjective(), "a 5-minute");
    assert_eq!(
        [45, 450, 24_120, 7_201, 259_200].map(|seconds| Seconds(seconds).to_string()),
        ["45 s", "7 min 30 s", "6 h 42 min", "2 h 1 min", "3 d"]
    );
    assert_eq!([0.913, 0.99, 0.99996, 1.0].map(percent), ["91.3%", "99%", "99.996%", "100%"]);
}

#[test]
fn times_and_units_read_back_as_they_are_shown() {
    for clock in [Clock::Calendar, Clock::TimeOfDay, Clock::Elapsed, Clock::ElapsedSince(Moment(600))] {
        assert_eq!(clock.parse(&clock.show(Moment(200_015))), Ok(Moment(200_015)));
    }
    for text in ["B", "KiB/s", "Mbit/s", "sectors counter", "IOPS x 8KiB", "GB/h"] {
        let unit: ValueUnit = text.parse().unwrap();
        assert_eq!(unit.to_string().parse(), Ok(unit), "{text}");
    }
}
