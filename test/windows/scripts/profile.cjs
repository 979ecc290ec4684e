// Wine sets these itself, whatever it is started with.
process.env.USERPROFILE = process.env.TEST_PROFILE;
process.env.LOCALAPPDATA = `${process.env.TEST_PROFILE}\\AppData\\Local`;
