// The Hansen-Jagannathan frontier, with the candidate models of the same study.

function candidatePoints(rows, bound) {
  const looks = {
    rejected: ["#b42a2a", "x"],
    inconclusive: ["#a87400", "diamond"],
    satisfied: ["#22794a", "circle"],
  };
  return Object.entries(looks).flatMap(([verdict, [color, symbol]]) => {
    const own = rows.bound.flatMap((name, i) =>
      name === bound && rows.verdict[i] === verdict ? [i] : [],
    );
    const pick = (column) => own.map((i) => rows[column][i]);
    return own.length
      ? [
          {
            type: "scatter",
            name: `Model ${verdict}`,
            x: pick("mean_sdf"),
            y: pick("std"),
            text: pick("candidate").map(plain),
            mode: "markers+text",
            textposition: "middle right",
            cliponaxis: false,
            textfont: { color },
            marker: { color, symbol, size: 10 },
            legendrank: 3000,
            // The shared tooltip would put the bound at a nearby mean under this one.
            hoverinfo: "skip",
          },
        ]
      : [];
  });
}

function drawFrontier({ view, rows, options: [factors], chart }) {
  const kind = factors === "Any" ? "unconstrained" : "constrained";
  const sampleColumn = kind === "constrained" ? "constrained_mle" : kind;
  const root = (column) => rows[column].map((v) => (v == null ? null : Math.sqrt(Math.max(v, 0))));
  const [sample, unbiased, low, high] = [
    sampleColumn,
    `${kind}_unbiased`,
    `${kind}_low`,
    `${kind}_high`,
  ].map(root);
  const judged = chart("hj_candidates")?.views.find((one) => one.key.study === view.key.study);
  const points = judged ? candidatePoints(chart("hj_candidates").rows(judged), sampleColumn) : [];
  // Away from its lowest point the constrained bound grows without limit.
  const ceiling = Math.min(most([...high, ...sample]), 3 * least(high));
  const top = 1.08 * most([ceiling, ...points.flatMap((trace) => trace.y)]);
  const x = rows.mean_sdf;
  return {
    traces: [
      band(`${level(rows.confidence[0])} interval`, x, low, high),
      line("Sample bound", x, sample, RUST, ".3f", { width: 1.5, dash: "dash" }, { legendrank: 2 }),
      line(
        "Bias-corrected bound",
        x,
        unbiased,
        BLUE,
        ".3f",
        {},
        { ...withInterval(low, high, ".3f"), legendrank: 1 },
      ),
      ...points,
    ],
    layout: {
      xaxis: across("Mean of the discount factor", { hoverformat: ".4f" }),
      yaxis: axis(`Standard deviation a ${PERIODS[rows.frequency[0]]}`, {
        range: padded(0, top) && [0, top],
      }),
    },
    title: [view.labels[0], kind === "constrained" && "Discount factors that are never negative"],
    detail: `${counted(rows.n_assets[0] ?? 0, "asset")}, ${span(rows.sample_start[0], rows.as_of[0], rows.frequency[0])}`,
    remarks: [
      "The tables hold variances; the chart takes their square roots.",
      least(rows[`${kind}_unbiased`]) < 0 && "A corrected variance below zero is drawn at zero.",
      most(high) > top && "The bound runs off the scale.",
      // Arbitrage in the sample concerns only the nonparametric bound, which is not drawn.
      ...statusRemarks(rows, sample, "point", ["in_sample_arbitrage"]),
    ],
    also: judged ? [["hj_candidates", [judged]]] : [],
  };
}

CHARTS.hj_bounds = {
  menus: ["Assets"],
  options: () => ({ "Discount factors": ["Any", "Never negative"] }),
  draw: drawFrontier,
};
