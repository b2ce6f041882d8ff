// The fan of long-horizon wealth: unbiased against plug-in.

function drawWealth({ view, rows, study, quotable }) {
  // A fan under a caution is drawn, with the caution beneath it.
  const usable = [...quotable, "source_caution"];
  const chances = [...new Set(rows.probability)];
  // Every path starts at 1 today.
  const path = (chance, column) => [
    1,
    ...rows[column].filter((_, i) => rows.probability[i] === chance),
  ];
  const x = [0, ...path(chances[0], "horizon_years").slice(1)];
  rows.unbiased = rows.unbiased.map((v, i) =>
    usable.includes(rows.status[i]) && v > 0 ? v : null,
  );
  const centre = chances.reduce((a, b) => (Math.abs(b - 0.5) < Math.abs(a - 0.5) - 1e-9 ? b : a));
  const label = (chance) => (chance === 0.5 ? "median" : level(chance));
  const bands = chances.slice(0, chances.length >> 1).map((chance, i) => {
    const upper = chances.at(-1 - i);
    return band(
      `${level(chance)} to ${level(upper)}`,
      x,
      path(chance, "unbiased"),
      path(upper, "unbiased"),
      0.13,
      { showlegend: false },
    );
  });
  const outer = [...new Set([chances[0], centre, chances.at(-1)])];
  const format = ",.2f";
  const unbiased = chances.map((chance) =>
    line(
      `Unbiased ${label(chance)}`,
      x,
      path(chance, "unbiased"),
      chance === centre ? BLUE : shade(0.4),
      format,
      { width: chance === centre ? 2.5 : 0.7 },
      {
        showlegend: chance === centre,
        legendrank: 1,
        ...(chance === centre &&
          withInterval(
            path(chance, "quantile_low"),
            path(chance, "quantile_high"),
            format,
            `${level(rows.confidence[0])} interval `,
          )),
      },
    ),
  );
  const plugIn = outer.map((chance) =>
    line(
      `Plug-in ${label(chance)}`,
      x,
      path(chance, "plug_in"),
      RUST,
      format,
      { width: chance === centre ? 1.8 : 1, dash: "dash" },
      { showlegend: chance === centre, legendgroup: "plug-in", legendrank: 2 },
    ),
  );
  const ends = chances
    .map((chance) => [chance, path(chance, "unbiased").at(-1)])
    .filter(([, v]) => v > 0);
  const values = [1, ...rows.unbiased, ...rows.plug_in].filter((v) => v > 0);
  const frequency = { 1: "annual", 4: "quarterly", 12: "monthly" }[
    Math.round(rows.horizon[0] / rows.horizon_years[0])
  ];
  const isEmpty = !known([...rows.unbiased, ...rows.plug_in]).length;
  return {
    traces: [...bands, ...unbiased.reverse(), ...plugIn.reverse()],
    isEmpty,
    layout: {
      margin: { r: 52 },
      xaxis: across("Years held", { range: [0, x.at(-1)], hoverformat: ".3~g" }),
      yaxis: axis(`Multiple of the sum invested, ${view.key.basis}`, {
        type: "log",
        ...roundTicks(least(values), most(values)),
      }),
      shapes: [horizontal(1)],
      annotations: ends
        .filter(([chance]) => chances.length < 10 || outer.includes(chance))
        .map(([chance, value]) => ({
          text: label(chance),
          xref: "paper",
          x: 1,
          xanchor: "left",
          y: Math.log10(value),
          showarrow: false,
          font: { color: BLUE, size: 11 },
        })),
    },
    detail: span(rows.sample_start[0], view.key.as_of, frequency),
    remarks: [
      !isEmpty &&
        "Each percentage is the chance of ending below that line, and the scale is logarithmic.",
      !isEmpty && `The dashed lines are plug-in estimates: ${outer.map(label).join(", ")}.`,
      ...statusRemarks(rows, rows.unbiased, "point"),
      ...(rows.status.includes("source_caution") ? study.cautions : []),
    ],
  };
}

CHARTS.wealth = { menus: ["Source", "Series", "Terms"], options: () => ({}), draw: drawWealth };
