// The page in Chromium: from a slider's input event until the new curve is laid out, with the trip from Node and back.
import { fileURLToPath } from 'node:url';

const FERROCENE = ['100', '300', '1000', '3000'].map((rate) =>
  fileURLToPath(new URL(`../../datasets/ferrocene/${rate}mVs.txt`, import.meta.url)),
);

/** Runs in the page, and returns its heap in megabytes. */
async function moveSlider(notch) {
  const slider = document.querySelector('[aria-label="E0 slider"]');
  const canvas = document.querySelector('.canvas');
  await new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelector('#stage[aria-busy=false]')) resolve(observer.disconnect());
    });
    observer.observe(canvas, { childList: true, subtree: true });
    slider.value = notch;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
  });
  canvas.firstElementChild.getBBox();
  return performance.memory.usedJSHeapSize / 2 ** 20;
}

function sliding(name, setUp) {
  return {
    name,
    repeats: 200,
    async prepare() {
      const { launch, visit } = await import('../../test/web/browser.js');
      const browser = await launch();
      const user = await visit(browser, new URL('../../dist/voltfit.html', import.meta.url).href);
      await setUp(user);
      let [moves, heap] = [0, 0];
      return {
        async run() {
          heap = await user.page.evaluate(moveSlider, 150 + (moves++ % 100));
        },
        megabytes: () => heap,
        error: () => browser.close(),
      };
    },
  };
}

async function ferrocene(user) {
  await user.drop(...FERROCENE);
  await user.type('Concentration', '1 mM');
  await user.type('Radius', '1.5 mm');
}

export default [
  sliding('page: slider, a simple couple', (user) => user.press('Simulate without data')),
  sliding('page: slider, four files with residuals', ferrocene),
  sliding('page: the same during a fit', async (user) => {
    await ferrocene(user);
    await user.page.getByText('Fit and solver settings').click();
    await user.choose('Uncertainty', 'bootstrap');
    await user.type('Samples', '1000000');
    await user.button('Fit').click();
    await user.page.getByText(/of 1000000/).waitFor();
  }),
];
