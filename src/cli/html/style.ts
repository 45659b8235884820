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
  a{color:var(--blue);text-decoration:none;font-weight:600}
  header p,.note,footer,dt,figcaption,th,.when,summary span{color:var(--soft)}
  header p{margin:4px 0 14px}
  header .badge{margin-right:8px;padding:6px 14px;font-size:16px}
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
  .number{text-align:right}.when{font-size:13px}
  details{margin-bottom:6px;padding:0 16px;content-visibility:auto;contain-intrinsic-size:auto 44px}
  details:target{border-color:var(--blue)}
  details p{margin:6px 0}
  summary{display:flex;gap:14px;align-items:baseline;padding:10px 0;cursor:pointer}
  summary::before{content:"▸";color:var(--soft)}[open]>summary::before{content:"▾"}
  summary b{white-space:nowrap}summary b+span{flex:1}
  dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 18px;margin:14px 0 16px;font-size:14px}
  dd{margin:0}
  figure{margin:14px 0 0;break-inside:avoid}
  figcaption{margin-bottom:6px;font-size:13px;font-weight:600}
  .pair{display:grid;grid-template-columns:5fr 3fr;gap:0 20px}
  @media (max-width:700px){.pair{display:block}}
  .none{padding:40px 12px;border:1px dashed var(--rule);border-radius:6px;color:var(--soft);text-align:center}
  svg{display:block;width:100%;fill:none}
  text{fill:var(--soft);font-size:10px}
  .phases text{font-size:11px}.phases>text{fill:var(--ink);font-weight:600}
  .times{text-anchor:middle}
  .grid{stroke:var(--rule)}
  .unwatched{fill:var(--soft);opacity:.18}
  .line{stroke:var(--blue);stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}.faint{opacity:.35}
  .limit{stroke:var(--red);stroke-dasharray:4 4}
  .lamp-green{stroke:var(--green);stroke-width:11}.lamp-amber{stroke:var(--amber);stroke-width:7}
  .lamp-red{stroke:var(--red);stroke-width:2}.lamp-redAmber{stroke:#e8681a;stroke-width:5}
  .lamp-dark{stroke:var(--soft);stroke-width:5}.lamp-unknown{stroke:var(--soft);stroke-dasharray:1 3}
  .flashing{stroke-dasharray:3 3}
  .plan{border-radius:6px;background:var(--paper);stroke-linejoin:round}
  .in{stroke:var(--road)}.out,.other{stroke:var(--road);opacity:.35}
  .cycle{stroke:#d9776a;opacity:.8}.foot{stroke:var(--road);stroke-dasharray:4 4}
  .turn{stroke:var(--blue);stroke-width:1.6;opacity:.6}
  .ruler{stroke:var(--ink);stroke-width:2}
  .plan text{fill:var(--ink);stroke:var(--paper);stroke-width:6;paint-order:stroke;font-size:21px;font-weight:700;
    text-anchor:middle}
  @media print{body{padding:0;background:none}details{content-visibility:visible}}
</style>`;
