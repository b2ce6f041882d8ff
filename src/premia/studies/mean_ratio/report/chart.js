// The mean ratio by horizon, above its z-scores.

function drawMeanRatio({ view, rows, study }) {
  const x = rows.horizon,
    [limit] = rows.critical_value,
    [joint] = rows.joint_p_value;
  const [frequency] = rows.frequency,
    confidence = level(rows.confidence[0]);
  const format = frequency === "daily" ? ".8f" : ".6f";
  const dots = x.length < 40 ? { mode: "lines+markers", marker: { color: BLUE, size: 6 } } : {};
  const limits = (sign) =>
    line(
      "Limit for all horizons",
      x,
      x.map(() => (limit == null ? null : sign * limit)),
      RUST,
      ".2f",
      { width: 1, dash: "dash" },
      { yaxis: "y2", showlegend: sign > 0, hoverinfo: "skip", hovertemplate: "", legendrank: 3000 },
    );
  const verdict =
    joint == null
      ? ""
      : `; all horizons together, ${joint < 0.001 ? "p < 0.001" : `p = ${joint.toFixed(3)}`}`;
  return {
    traces: [
      band(`${confidence} band if unpredictable`, x, rows.null_low, rows.null_high),
      line(
        "Mean ratio",
        x,
        rows.circular_ratio,
        BLUE,
        format,
        {},
        { ...dots, ...withInterval(rows.null_low, rows.null_high, format, "band ") },
      ),
      limits(1),
      limits(-1),
      line(
        "z-score",
        x,
        rows.z,
        BLUE,
        ".2f",
        { width: 1.5 },
        {
          ...dots,
          yaxis: "y2",
          showlegend: false,
          customdata: rows.adjusted_p_value,
          hovertemplate: "%{y:.2f} (adjusted p %{customdata:.3f})",
        },
      ),
    ],
    layout: {
      xaxis: across(`Horizon in ${PERIODS[frequency]}s`, {
        type: "log",
        anchor: "y2",
        hoverformat: "d",
        ...(x.length < 13 ? { tickvals: x } : roundTicks(x[0], x.at(-1))),
      }),
      yaxis: axis("Mean ratio", { domain: [0.38, 1] }),
      yaxis2: axis("z-score", { domain: [0, 0.3] }),
      shapes: [horizontal(1)],
    },
    detail: `${span(rows.sample_start[0], view.key.as_of, frequency)}${verdict}`,
    remarks: [
      ...statusRemarks(rows, rows.circular_ratio, "horizon"),
      ...(rows.status.includes("source_caution") ? study.cautions : []),
    ],
  };
}

CHARTS.mean_ratio = { menus: ["Source", "Series"], options: () => ({}), draw: drawMeanRatio };
