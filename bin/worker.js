require('./load.js').load('./main.js').serveBuild();
