// The chart of a method that brings none: its headline through time.

const HEADLINE_CHART = {
  menus: ["Series"],
  options: () => ({}),
  draw: ({ rows }) => ({
    traces: [
      ...(known(rows.low).length ? [band("Interval", rows.as_of, rows.low, rows.high)] : []),
      line("Estimate", rows.as_of, rows.value, BLUE, ".4~g", {}, {
        ...withInterval(rows.low, rows.high, ".4~g"),
      }),
    ],
    layout: { xaxis: across("", { type: "date" }), yaxis: axis(plain(rows.unit.at(-1))) },
    detail: `to ${rows.as_of.at(-1)}`,
    remarks: statusRemarks(rows, rows.value, "period"),
  }),
};
