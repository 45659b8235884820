import { html } from "./markup.js";

export const STYLE = html`<style>
  :root{color-scheme:light dark;--ink:#1b2430;--soft:#5d6b7c;--rule:#dde3ea;--paper:#f5f7f9;--card:#fff;
    --red:#cf2e2e;--amber:#f0a500;--green:#178a4c;--blue:#2563c9;--brown:#8f5f00;--road:#7b8898}
  @media screen and (prefers-color-scheme:dark){:root{--ink:#e4e9ef;--soft:#97a5b5;--rule:#2c3643;--paper:#11161c;
    --card:#1a212a;--red:#ff6b64;--green:#3ec57c;--blue:#6ea3f7;--brown:#f0b740;--road:#66758a}}
  *{box-sizing:border-box}
  body{max-width:1100px;margin:0 auto;padding:40px 24px;background:var(--paper);color:var(--ink);
    font:15px/1.5 system-ui,sans-serif;font-variant-numeric:tabular-nums;overflow-wrap:anywhere}
  h1{margin:0;font-size:28px;letter-spacing:-.02em}
  h2{margin:36px 0 10px;font-size:18px}
  h3{margin:0;font-size:15px;font-weight:400}
  a{color:var(--blue);text-decoration:none;font-weight:600}
  header p,.note,footer,dt,figcaption,th,.when,summary span{color:var(--soft)}
  header p{margin:4px 0 14px}
  header .badge{margin:0 8px 6px 0;padding:6px 14px;font-size:16px}
  .note,footer{font-size:13px}
  footer{margin-top:36px}
  .badge{display:inline-block;padding:1px 9px;border-radius:20px;font-size:13px;font-weight:600;white-space:nowrap;
    background:color-mix(in srgb,currentColor 12%,transparent)}
  .badge.error{color:var(--red)}.badge.warning{color:var(--brown)}.badge.ok{color:var(--green)}
  .card,details{background:var(--card);border:1px solid var(--rule);border-radius:8px}
  .card{overflow-x:auto}
  p.card{padding:12px 16px}
  table{width:100%;border-collapse:collapse}
  th{font-size:13px;font-weight:500;text-align:left}
  th,td{padding:8px 12px;vertical-align:baseline;white-space:nowrap}
  td{border-top:1px solid var(--rule)}
  .text{width:100%;min-width:240px;white-space:normal}
  .name{display:block;max-width:180px;white-space:normal;font-size:13px;color:var(--soft)}
  .number{text-align:right}.when{font-size:13px}
  details{margin-bottom:6px;padding:0 16px;content-visibility:auto;contain-intrinsic-size:auto 44px}
  details:target{border-color:var(--blue)}
  details p{margin:6px 0}
  summary{display:flex;gap:14px;align-items:baseline;padding:10px 0;cursor:pointer}
  summary::before{content:"▸";color:var(--soft)}[open]>summary::before{content:"▾"}
  summary b{white-space:nowrap}summary b+span{flex:1}
  dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 18px;margin:14px 0 16px;font-size:14px}
  dd{margin:0}
  .finding{margin:0 -16px;padding:14px 16px 4px;border-top:1px solid var(--rule)}
  .finding:target{background:color-mix(in srgb,var(--blue) 5%,transparent)}
  .finding+:not(.finding){margin-top:0;padding-top:14px;border-top:1px solid var(--rule)}
  .finding ol{margin:0;padding:0;list-style:none}
  .finding li{margin:14px 0;padding-left:12px;border-left:3px solid var(--rule);break-inside:avoid}
  .finding dl{margin:0 0 8px}.finding figure{margin-top:6px}
  figure{margin:14px 0 0;break-inside:avoid}
  figcaption{margin-bottom:6px;font-size:13px;font-weight:600}
  .pair{display:grid;grid-template-columns:minmax(0,5fr) minmax(0,3fr);gap:0 20px}
  .none{padding:40px 12px;border:1px dashed var(--rule);border-radius:6px;color:var(--soft);text-align:center}
  svg{display:block;width:100%;fill:none}
  text{fill:var(--soft);font-size:11px}
  .timed{padding:4px 24px 0 0}.timed>svg{overflow:visible}
  .timed path{vector-effect:non-scaling-stroke}
  .labels{text-anchor:end}.labels .named{fill:var(--ink);font-weight:700}
  .times{text-anchor:middle}
  .grid{stroke:var(--rule)}
  .unwatched{fill:var(--soft);opacity:.18}
  .line{stroke:var(--blue);stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}.faint{opacity:.35}
  .limit{stroke:var(--red);stroke-dasharray:4 4}
  .band{fill:var(--soft);opacity:.14}
  .mark{fill:var(--blue);fill-opacity:.14;stroke:var(--blue);stroke-width:1.5}
  .lamp-green{stroke:var(--green);stroke-width:12}.permissive{stroke-opacity:.55}
  .lamp-amber{stroke:var(--amber);stroke-width:8}
  .lamp-red{stroke:var(--red);stroke-width:2}.lamp-redAmber{stroke:#e8681a;stroke-width:5}
  .lamp-dark{stroke:var(--soft);stroke-width:5}.lamp-unknown{stroke:var(--soft);stroke-width:5;stroke-dasharray:1 3}
  .flashing{stroke-dasharray:3 3}
  .legend{display:flex;flex-wrap:wrap;gap:2px 14px;margin:6px 0;font-size:13px;color:var(--soft)}
  .legend span{display:flex;gap:6px;align-items:center}.legend svg{width:22px}
  @media screen and (max-width:700px){
    body{padding:20px 12px}h1{font-size:24px}details{padding:0 12px}
    .finding{margin:0 -12px;padding-inline:12px}
    summary{gap:0 8px}summary .link{display:none}
    .pair{display:block}
    dl{gap:2px 10px;grid-template-columns:fit-content(30%) 1fr}dt{overflow-wrap:normal}
    .times text:nth-child(even){display:none}
    table,tbody{display:block}thead{display:none}
    tr{display:flex;flex-wrap:wrap;gap:2px 12px;align-items:baseline;padding:10px 12px}
    tr+tr{border-top:1px solid var(--rule)}
    td{padding:0;border:0;white-space:normal}td:empty{display:none}
    .text{min-width:0}.name{display:inline}
    td[data-title]{font-size:13px}td[data-title]::before{content:attr(data-title) " ";color:var(--soft)}
  }
  @media print{body{padding:0;background:none}details{content-visibility:visible}}
</style>`;
