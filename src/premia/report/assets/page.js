// Wiring: menus, redrawing, printing and the dictionary's search. Text from the data reaches the
// page through textContent alone.

const DATA = JSON.parse(document.getElementById("data").textContent);
const STUDIES = new Map(DATA.studies);
const PRINT_SIZE = { width: 680, height: 320 };
let isPrinting = false;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** A chart's views, and the way to unpack one: a column is a constant, or [its place in `lists`]. */
function chart(name) {
  const held = DATA.charts[name];
  const unpack = (view, packed) =>
    Array.isArray(packed) ? held.lists[packed[0]] : Array(view.size).fill(packed);
  return (
    held && {
      views: held.views,
      quotable: held.quotable,
      rows: (view) =>
        Object.fromEntries(Object.entries(view.columns).map(([k, v]) => [k, unpack(view, v)])),
      sql: (views) =>
        held.sql.replace("{chosen}", () => views.map((one) => one.where).join("\n   OR ")) + ";",
    }
  );
}

/** Offer these values in the named menu, and return the one chosen: the same as before if it can be. */
function offer(section, title, values) {
  const holder = section.querySelector(".menus");
  let menu = holder.querySelector(`select[name="${title}"]`);
  if (!menu) {
    menu = Object.assign(document.createElement("select"), { name: title });
    holder.appendChild(element("label", title)).append(menu);
  }
  const chosen = values.includes(menu.value) ? menu.value : values[0];
  const listed =
    values.length > 12
      ? [...values].sort(new Intl.Collator("en", { numeric: true }).compare)
      : values;
  if (listed.length !== menu.length || listed.some((value, i) => value !== menu.options[i].value)) {
    menu.replaceChildren(...listed.map((value) => new Option(value, value)));
  }
  menu.value = chosen;
  menu.parentElement.hidden = values.length < 2;
  return chosen;
}

function fullLayout(drawn, width, marks) {
  const isNarrow = width < 560;
  // The mark is part of the picture, so that it stays on a screenshot or a downloaded image.
  const warning = marks
    .filter(([kind]) => kind !== "old")
    .map(([, text]) => text.toUpperCase())
    .join(" · ");
  const centred = (text, font) => ({
    text,
    font,
    xref: "paper",
    yref: "paper",
    x: 0.5,
    y: 0.6,
    showarrow: false,
  });
  const layout = drawn.isEmpty
    ? { xaxis: { visible: false }, yaxis: { visible: false } }
    : drawn.layout;
  return {
    width,
    height: drawn.isEmpty ? 160 : isPrinting ? PRINT_SIZE.height : isNarrow ? 400 : 440,
    font: {
      family: getComputedStyle(document.body).fontFamily,
      size: isNarrow || isPrinting ? 11 : 12,
      color: GREY,
    },
    showlegend: true,
    legend: { orientation: "h", traceorder: "normal", x: 0, y: 1.02, yanchor: "bottom" },
    hovermode: "x unified",
    hoversubplots: "axis",
    hoverlabel: { namelength: -1, bordercolor: RULE },
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    bargap: 0.15,
    ...layout,
    margin: { l: 48, r: 12, t: 36, b: 32, ...layout.margin },
    annotations: [
      ...(layout.annotations ?? []),
      ...(drawn.isEmpty ? [centred("No estimate for this choice", { size: 15 })] : []),
      ...(warning && !drawn.isEmpty
        ? [centred(warning, { size: isNarrow ? 28 : 52, color: "rgba(91, 58, 150, 0.13)" })]
        : []),
    ],
  };
}

function show(section) {
  const { menus, options, draw } = CHARTS[section.id] ?? HEADLINE_CHART,
    own = chart(section.id);
  let views = own.views;
  menus.forEach((title, i) => {
    const chosen = offer(section, title, [...new Set(views.map((one) => one.labels[i]))]);
    views = views.filter((one) => one.labels[i] === chosen);
  });
  const [view] = views,
    rows = own.rows(view),
    study = STUDIES.get(view.key.study);
  const chosen = Object.entries(options(rows, own.views)).map(([title, values]) =>
    offer(section, title, values),
  );
  const drawn = draw({ view, rows, options: chosen, chart, study, quotable: own.quotable });
  drawn.isEmpty ??= !drawn.traces.some((trace) => known(trace.y).length);

  const marks = study.marks[view.key.basis ?? (chosen.includes("Real") ? "real" : "nominal")];
  const used = drawn.views ?? [view],
    studies = used.map((one) => STUDIES.get(one.key.study));
  const licensed = [...new Set(studies.flatMap((one) => one.licensed))];
  const stale = used.filter(
    (one, i) => i > 0 && one.key.study !== view.key.study && studies[i].is_stale,
  );
  section
    .querySelector(".caption")
    .replaceChildren(
      `${(drawn.title ?? view.labels).filter(Boolean).join(" · ")} `,
      element("span", `· ${drawn.detail}`, "detail"),
      ...marks.map(([kind, text]) => element("span", text, `mark ${kind}`)),
    );
  section.querySelector(".remarks").textContent = [
    ...drawn.remarks,
    stale.length && `Stale: ${stale.map((one) => one.labels[0]).join(", ")}.`,
    licensed.length && `Uses licensed data: ${licensed.join(", ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
  section.querySelector("pre").textContent = [[section.id, used], ...(drawn.also ?? [])]
    .map(([name, those]) => chart(name).sql(those))
    .join("\n\n");

  const plot = section.querySelector(".plot"),
    width = isPrinting ? PRINT_SIZE.width : section.clientWidth;
  return Plotly.react(
    plot,
    drawn.isEmpty ? [] : drawn.traces,
    fullLayout(drawn, width, marks),
    {
      // Naming the buttons keeps out any that would send the chart to a server.
      modeBarButtons: [["toImage", "autoScale2d", "resetScale2d"]],
      displaylogo: false,
      displayModeBar: width < 560 ? false : "hover",
      showTips: false,
      typesetMath: false,
      toImageButtonOptions: { filename: `premia-${section.id}`, scale: 2 },
    },
  );
}

function searchDictionary(query) {
  const matches = (node) => node.textContent.toLowerCase().includes(query);
  const entries = [...document.querySelectorAll(".entry")];
  for (const entry of entries) {
    const isNamed = matches(entry.querySelector("summary")),
      rows = [...entry.querySelectorAll("tbody tr")];
    for (const row of rows) row.hidden = !isNamed && !matches(row);
    entry.hidden = rows.every((row) => row.hidden);
    entry.open = query.length > 2 && !entry.hidden;
  }
  document.getElementById("no-match").hidden = entries.some((entry) => !entry.hidden);
}

const search = document.querySelector("#dictionary input");
search.parentElement.hidden = false;
search.addEventListener("input", () => searchDictionary(search.value.trim().toLowerCase()));

const sections = [...document.querySelectorAll(".chart")];
const showAll = () => Promise.all(sections.map(show));
let drawnWidth = innerWidth;
for (const section of sections)
  section.querySelector(".menus").addEventListener("change", ({ target }) => {
    const reset = CHARTS[section.id]?.resets?.[target.name];
    if (reset) section.querySelector(`select[name="${reset}"]`).value = "";
    show(section);
  });
addEventListener("resize", () => {
  // A phone changes its height at every scroll, as its bars slide away.
  if (innerWidth !== drawnWidth) ((drawnWidth = innerWidth), showAll());
});
addEventListener("beforeprint", () => ((isPrinting = true), showAll()));
addEventListener("afterprint", () => ((isPrinting = false), showAll()));
showAll().then(() => (document.body.dataset.drawn = "true"));
