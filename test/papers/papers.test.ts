import { testPapers } from '../support/papers.js';

testPapers({ slow: false });
